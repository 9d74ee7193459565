"""What do these trials say? docs/fitting-methods.md gives the methods.

One fit:    candidate → designs → problem → prediction → likelihood → search → estimate
Its errors: precision, bootstrap
A study:    ranking, comparison, juliano, diagnostics, curves → study → last_fit
"""
