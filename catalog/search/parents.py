def standard_parents(): return []
