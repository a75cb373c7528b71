"""From a harvested payload to a `UnionRecord`. No reader requires its input to be valid.

payloads.py is the way in. To read another format, add a module to formats/ that declares a `Reader` (reader.py).
"""
