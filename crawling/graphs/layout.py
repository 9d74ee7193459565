"""Names that have moved, kept until their callers follow."""

from crawling.graphs.scales import DRAWABLE as DRAWABLE
from crawling.graphs.traces import column as column
