"""The opening screen. It imports no science, so that the first prompt appears at once."""

from crawling.basics.version import VERSION

BANNER = f"CRAWLING {VERSION}: Holling's predation model"
MENU = """
  1  ATTACK RATE/PREDATOR   A = F(ANO)
  2  DENSITY OF ATTACKS     ANHA = F(ANO)
  3  DENSITY OF ATTACKS     ANHA = F(P)
  4  PREDATOR PROGENY       PROG = F(P)
  5  PHASE SPACE            both populations through the generations

ANO is prey density and P predator density. HELP lists commands; STOP ends."""
MENU_PROMPT = "Option (1-5) or a command: "
COMMAND_PROMPT = "< "
