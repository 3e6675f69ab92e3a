"""The methods for flowshops with any processing times, and the parts that they share.

`equal_first` has those for the thesis's problem, in which all times on machine 1 are equal.
"""
