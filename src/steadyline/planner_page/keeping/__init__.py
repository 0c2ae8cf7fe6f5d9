"""What outlives the server: a `logbook` of each line in the page's own folder, and the files that users save."""
