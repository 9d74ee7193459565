"""FIT asks at a terminal, and in a script it gives a command that works."""

import pickle
from pathlib import Path

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document
from trials.helpers import read, text_of

from crawling import CrawlingError
from crawling.shell.terminal.completion import SessionCompleter
from crawling.tasks.fit.keys import KEYS

DOUBTFUL = text_of("density:offered|Eaten whole:eaten|Killed (all):few|Predator:serial")
FIT = 'FIT "my trials.csv" MODEL=TYPE1 BOOT=0'


@pytest.mark.parametrize(
    "text",
    [
        text_of("density:offered|Clams eaten:eaten|Clams killed:few|Predator:serial"),
        text_of('density:offered|eaten #1:eaten|eaten "=" 2:few'),
        text_of(f"density:offered|{'long ' * 30}eaten:eaten|clams killed:few"),
        text_of("A offered:offered|A eaten:eaten|B offered:per area|B eaten:few"),
        'density,"eaten\nat dawn","eaten\nat dusk"\n5,1,2\n10,3,4\n',
    ],
)
def test_the_command_in_a_refusal_works_as_printed(shell, text):
    Path("my trials.csv").write_text(text)
    command = shell.refuses(FIT).partition("as in: ")[2]
    assert command.startswith(FIT) and "rows used" in shell(command)


@pytest.fixture
def asked(shell):
    Path("my trials.csv").write_text(DOUBTFUL.replace("Killed", "Larvae killed"))
    shell.console.interactive = True
    return shell(FIT)


def test_a_terminal_is_asked_until_all_is_clear(shell, asked):
    assert "Larvae killed (all)" in asked and '1  EATEN="Eaten whole"' in asked
    with pytest.raises(CrawlingError, match="answer 1 or 2"):
        shell("3")
    assert "2  PRED=Predator" in shell("1")
    assert "Eaten: Eaten whole" in shell("1") and not shell.session.dialogs.question
    assert shell("DISPLAY MODEL").startswith("MODEL = TYPE1")


@pytest.mark.parametrize("answer", ["", "DISPLAY SA"])
def test_no_answer_fits_nothing(shell, asked, answer):
    shell(answer)
    assert shell.session.graph is None and not shell.session.dialogs.question


@pytest.mark.parametrize("text", [DOUBTFUL, "5,2\n10,4"])
def test_a_question_can_cross_between_processes(text):
    with pytest.raises(CrawlingError) as asked:
        read(text)
    assert str(pickle.loads(pickle.dumps(asked.value))) == str(asked.value)


def test_with_no_evidence_a_terminal_shows_the_columns_and_asks_for_each_key(shell):
    Path("my trials.csv").write_text(text_of("Tank:serial|Dose:offered|Later:alive"))
    assert "as in" not in shell.refuses(FIT)
    shell.console.interactive = True
    assert "2  Dose   5, 5, 10" in shell(FIT)
    assert "prey eaten" in shell("2")
    assert "Left alive: Later" in shell("alive=Later")


def test_each_name_in_a_list_may_have_quotes(shell):
    Path("t.csv").write_text(text_of("n0:offered|ne:eaten|prey size:word|the site:word"))
    for names in ('"prey size","the site"', '"prey size, the site"', 'preysize, "the site"'):
        assert "b, b" in shell(f"FIT t.csv BY={names} MODEL=TYPE1 BOOT=0")


def test_help_and_completion_come_from_the_keys(shell):
    def offers(line):
        found = SessionCompleter(shell.session).get_completions(Document(line), CompleteEvent())
        return [each.text for each in found]

    assert offers("FIT t.csv UNIT=") == ["week", "day", "h", "min", "s"]
    assert offers("FIT t.csv ") == [f"{name}=" for name in KEYS]
    assert all(f"  {name}=" in shell("HELP FIT") for name in KEYS)
