"""What the searches share whose plan is a balance and a launch order: the first-come line's and the conveyor's."""
