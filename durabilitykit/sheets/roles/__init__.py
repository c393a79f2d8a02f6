"""Step 3: a role for each column and each row of a table, noted in a plan.

    Core | From | To | Cl (%) | SD       a name, two ends of a slice, readings; claimed to be a spread
    A    | 0    | 4  | 0.5    | 0.02     a reading
    Mean |      |    | 0.5    |          a summary

columns.py fills in a plan, with readings.py, slices.py, times.py and names.py; surveys.py does so for
every table of a grid, and keeps the best. rows.py and summaries.py sort the rows. `*_column=` takes the
place of a preference, and ranges.py turns `cells=` into a table whose columns are all so named.
"""
