"""How many people go where, and where do the buffers go?

The `questions` each set the `layouts` to choose from. `loads` bounds them and proposes some, the `layout_search` solves
one layout after another, and the `strategy` shares the time between the two.
"""
