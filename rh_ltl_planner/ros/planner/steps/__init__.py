"""The steps of a task that call a service or an action, or wait for a message."""
