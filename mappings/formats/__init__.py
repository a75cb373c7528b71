"""From a record's public view to XML, in each format that /oai offers.

renderer.py is the way in. To offer another format, add a module to writers/ that declares an `OutputFormat`.
"""
