"""Reading a laboratory's file. Each step takes only what the one before it gives.

1. A source becomes a grid of cells: sources, text_grids, workbooks, appearance; opening picks the grid.
2. The grid becomes tables with joined headings: signs, blocks, tables; surveys picks those with readings.
3. Each column gets a role, in a plan: vocabulary, candidates, *_columns, columns.
4. Each row gets a role: rows, summaries.
5. Cells become tidy readings: values, specimens, readings; accounts says what was done.

ranges goes from step 1 to step 5 with cells that the caller names.
"""
