"""The benchmark formats: the size, the times, and perhaps more that is no part of our problem."""
