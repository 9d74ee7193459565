"""What do these trials say? docs/fitting-methods.md gives the methods.

One fit:     candidate → designs → problem → prediction → likelihood → search → estimate
Its scatter: families, dispersed
Its errors:  precision, bootstrap
A study:     ranking, comparison, juliano, diagnostics, series → study → last_fit
"""
