"""The functional responses: one module for each published model."""

from typing import Any

from crawling.responses import classic, green, henson, holling, marten, own, sss
from crawling.responses.model import Model

# The first is the default. A new model is a new module, and one more entry here.
MODELS: dict[str, Model[Any]] = {
    model.name: model
    for model in (
        holling.MODEL,
        classic.TYPE1,
        classic.TYPE2,
        classic.TYPE3,
        classic.IVLEV,
        classic.CAPPED,
        sss.MODEL,
        henson.MODEL,
        marten.MODEL,
        green.MODEL,
        own.MODEL,
    )
}
