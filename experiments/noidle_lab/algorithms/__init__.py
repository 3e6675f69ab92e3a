"""The kinds of algorithm that a config can name. Nothing outside this folder tells them apart.

`protocol.py` says what each kind provides, and `kinds.py` lists the kinds. A kind's module is also
imported by workers, perhaps beside an older noidle, so it imports anything else only where it
reads the config.
"""
