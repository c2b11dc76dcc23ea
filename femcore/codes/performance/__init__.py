"""What the procedures that assess a building's performance share."""
