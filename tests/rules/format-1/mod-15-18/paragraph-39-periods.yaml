# yaml-language-server: $schema=../schemas/periods.json
table: periods
# Paragraph 40 now takes the area under the profile for pumping and charging too.
remove: [metered-while-pumping]
