"""The planner's page: a local server over the functions that the commands use, and the page's files in `static/`.

A `reading` of a file gives a line. A `board` is one of its scenarios, which `edits` change and `searches` improve. A
`step` has all boards, `keeping` has every step on disk, and the `editor` is at one of them. `views` tell the page what
to draw. The page itself knows no rule and times nothing.
"""
