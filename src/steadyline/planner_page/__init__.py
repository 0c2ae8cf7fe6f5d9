"""The planner's page: a local server over the functions that the commands use, and the page's files in `static/`.

A `reading` of a file gives a line. A `board` is a line with a plan, which `edits` change and `searches` improve. The
`editor` holds their history, and `view` tells the page what to draw. The page itself knows no rule and times nothing.
"""
