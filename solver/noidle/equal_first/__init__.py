"""The thesis's problem: two machines, no idle time, and equal times on the first."""
