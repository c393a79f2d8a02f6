"""Step 1: from bytes to a grid of cells, each as its user sees it.

    b"Depth (mm);Cl\\n2;0,5"  ->  [["Depth (mm)", "Cl"], ["2", "0,5"]]

Each format (text, xlsx, ods, xls) yields numbered rows, and `grids.build` stores them.
"""
