"""What runs in a timed process, beside whichever version of noidle it is told to import.

These files use only noidle's public names, which every release has. They cannot import this
package, since it needs today's noidle: `driver.py` is run as a script, and loads the rest by path.
"""
