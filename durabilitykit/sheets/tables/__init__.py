"""Step 2: from a grid to tables, each with its titles, its joined headings and its body.

    Pier 3                      titles: ["Pier 3"]
    Depth | Cl (%) |        ->  headings: "Depth (mm)", "Cl (%) West", "Cl (%) East"
    (mm)  | West   | East       body: from row 4

signs.py judges single rows, blocks.py groups them, and headings.py makes the columns of column.py.
"""
