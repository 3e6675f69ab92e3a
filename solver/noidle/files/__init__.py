"""Reads and writes instance files. docs/files.md describes the formats for users.

`reading` checks the options, `formats` recognises the file, and `table/`, `benchmark/` or
`documents` (JSON and YAML) makes the instances. Each reads what is certain, logs what it assumed
(`notes`), and asks about the rest (`error_hints`).
"""
