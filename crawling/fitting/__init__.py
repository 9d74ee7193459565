"""What do these trials say? docs/reference/fitting-methods.md gives the methods.

One fit:     candidate → designs → problem → prediction → likelihood → search → estimate
Its scatter: families, dispersed, measured
Its errors:  information, subjects, precision, bootstrap
A study:     ranking, nested, comparison, controls,
             juliano, diagnostics, series → study → last_fit
"""
