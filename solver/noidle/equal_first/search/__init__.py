"""The thesis's branch and bound (Chapter 5), with a module for each section.

The search works with steps d_j = b_j − a. In these terms ΣCj is a·n(n + 3)/2 plus a *cost*, the
sum over positions p (from 0) of weight × step. By (4.1), with blocking position k the weight is
−p for p < k − 1, the left side, and n − p on the right side. Jobs are numbered in SPT order.
"""
