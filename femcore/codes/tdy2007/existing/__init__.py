"""Chapter 7: the assessment and strengthening of existing buildings."""
