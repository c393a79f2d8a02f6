"""Random variables and reliability methods. Nothing here knows about concrete."""
