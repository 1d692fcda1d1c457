"""Pictures: `plot` and `animate` for any result, and in `draw` what the book's figures share.

Nothing here reads a store. A run that kept no snapshots is played again to get some.
"""
