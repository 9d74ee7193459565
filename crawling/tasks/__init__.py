"""What users ask for: a folder for each task, with its job, its report and its chart."""
