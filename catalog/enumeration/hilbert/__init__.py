"""The paper's method: a family's cone, its Hilbert basis from 4ti2, and unions of its elements."""
