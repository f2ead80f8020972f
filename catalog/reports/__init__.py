"""Every sentence, table and picture about an answer.

Each result (a design, an answer, a report on a given array, an augmentation, a run sheet) is made
here from the facts that `catalog.answers` gives. Its text, its HTML and its JSON are views of it.
"""
