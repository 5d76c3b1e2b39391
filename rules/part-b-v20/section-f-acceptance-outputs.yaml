# yaml-language-server: $schema=../schemas/acceptance-outputs.json
table: acceptance-outputs
kind: acceptance-outputs
title: What is worked out for each acceptance and band, beside its volumes and prices
cites: Chapter F
# The payments and charges of Chapter F are not written here. A rule set that extends this one may add them.
rows: []
