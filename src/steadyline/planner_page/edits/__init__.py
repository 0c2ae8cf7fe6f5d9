"""What the user can change. Each edit turns a step into another, and says in a few words what it does."""
