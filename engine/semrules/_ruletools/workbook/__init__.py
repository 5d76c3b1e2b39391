"""Rule tables as an Excel workbook, and the edits made there as a proposal.

To export, `contents` gives each sheet's text and `writing` makes the file. To import, `reading` gives the cells, and
`importing` takes them through `entries` and `edits` to a `proposal`. Both ways share `sheets`, `columns` and `forms`.
"""
