"""Task tables as people type them: finding the table, and working out what its columns and cells mean."""
