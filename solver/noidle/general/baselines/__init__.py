"""The heuristics that papers compare against: `neh`, `lr` and `iterated_greedy`.

They follow their published definitions, so that their results can be set beside other people's.
Make them faster if you can, but put new ideas into `heuristic`.
"""
