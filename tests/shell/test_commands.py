"""The common block and the commands that read and change it."""

import re
import sys
from pathlib import Path

import pytest
from conftest import Shell

from crawling.common.variables import ALIASES, GROUPS, VARIABLES
from crawling.shell.commands import COMMANDS


def test_display_gives_value_unit_and_meaning(shell):
    assert shell("d ad") == "AD = 0.05013  # /h, rate of digestion\n"
    assert shell("SET V(1,2)=.5", "D v(1, 2)").startswith("V(1,2) = 0.5  # ")
    assert shell("D ANO") == shell("D TANO")
    assert "not computed" in shell("D TS")
    assert re.match(r"A = 31\.5448\d\d", shell("RUN 1", "D A").splitlines()[-1])


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("1.", "1"),
        (".5", "0.5"),
        ("1.D-3", "0.001"),
        ("+2e+2", "200"),
        ("inf", "INF"),
        ("0.30000000000000004", "0.30000000000000004"),
        ("\u00a01E−2", "0.01"),
        ("3 # a comment", "3"),
    ],
)
def test_numbers(shell, typed, shown):
    assert shell(f"s ak={typed}", "D AK").startswith(f"AK = {shown}  #")


def test_subscripts(shell):
    assert shell.set(**{"RATE(ALL)": 7}).values("RATE(1...24)") == [7] * 24
    assert shell.set(**{"RATE(2…3)": "1 2"}).values("RATE(ALL)") == [7, 1, 2]
    assert shell.set(**{"V(ALL,ALL)": "1, 2, 3, 4"}).values("V(ALL,2)") == [2, 4]
    assert shell.set(**{"V(2,ALL)": "5,6"}).values("V") == [1, 2, 5, 6]
    shell("SET NPTS = 6", "RUN 1")
    assert shell.values("XPT(2...4)") == [10, 20, 30] and len(shell.values("YPT")) == 6


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("SET SR = 2", "from 0 to 1"),
        ("SET AD = 0", "AD must be"),
        ("SET AD = 0,05", "decimal comma"),
        ("SET PBOX(ALL) = 0 0,015", "decimal comma"),
        ("SET AD = INF", "AD must be"),
        ("SET AD = nan", "not a number"),
        ("SET AD = 1e999", "too large"),
        ("SET AD = 1 2", "one number"),
        ("SET AD =", "needs a value"),
        ("SET AD 1", "usage"),
        ("SET NPTS = 2.5", "whole number"),
        ("SET PVULN = -0.5", "or -1"),
        ("SET HOTP = 1", "did you mean HTP or HOPT"),
        ("SET MODEL = HOLING", "did you mean HOLLING"),
        ("SET AD(1) = 1", "not an array"),
        ("SET V(1) = 1", "2 subscripts"),
        ("SET V(1,1,1,1,1) = 1", "2 subscripts"),
        ("SET RATE(0) = 1", "bad subscript"),
        ("SET RATE(25) = 1", "from 1 to 24"),
        ("SET RATE(1...999999999) = 1", "from 1 to 24"),
        ("SET RATE(3...1) = 1", "backwards"),
        ("SET RATE(1...3) = 1, 2", "2 values were given for 3"),
        ("SET RATE(1...3) = 1, 2, -3", "RATE must be"),
        ("SET YVAR = AD", "YVAR must be"),
        ("SET YVAR = X", "one element"),
        ("SET NPTS = 100001", "100000"),
        ("SET NGEN = 1e9", "100000"),
        ("SET NGRID = 2001", "2000"),
        ("SET STEP = 1e-9", "1e-05"),
        ("DISPLAY AD NOPE", "no variable is named 'NOPE'"),
        ("DISPLY AD", "did you mean DISPLAY"),
        ("DISP AD", "no command"),
        ("AD = 1", "try SET"),
        ("model type2", "try SET model = type2"),
        ("sss", "try SET MODEL = SSS"),
        ("RUN 6", "1 to 5"),
        ("RUN 1 AND", "ADD or REFINE"),
        ("RUN 1 REFINE", "no graph"),
        ("BREAK -1", "whole number"),
        ("CONTINUE", "nothing is waiting"),
        ("CANCEL", "nothing to cancel"),
        ("STORE", "no graph"),
        ("EXPORT a.txt", ".png"),
        ('SOURCE "a b', "not closed"),
        ("SOURCE missing", "No such file"),
        ("PRESET X", "MANTID"),
        ("HELP SWEP", "did you mean SWEEP"),
        ("DRAW AD", "takes an array"),
        ("x" * 60_000, "longer than the limit"),
    ],
    ids=lambda text: text[:30],
)
def test_bad_input_gets_one_line_and_changes_nothing(shell, line, cause):
    assert cause in shell.refuses(line)


def test_rules_that_tie_variables_wait_for_a_run(shell):
    shell("SET XMIN = 3")
    assert "less than OPTNO" in shell.refuses("RUN 5")
    assert "generation" in shell("SET OPTNO = 4", "RUN 5")


def test_setting_a_result_or_an_ignored_input_warns(shell):
    shell("RUN 1", "SET HTP = 0.5")
    assert "decided by HOPT" in shell.warnings and shell.value("HTP") == 0.5
    shell("SET SA = 1")
    assert "HOLLING ignores SA" in shell.warnings
    shell("SET MODEL = SSS", "SET BETA = 1")
    assert "unless SSSFROM = MEASURED" in shell.warnings


def test_changed_shows_what_the_model_uses(shell):
    shell.set(AD=1, SA=1, SPR=1)
    assert re.findall(r"^\w+", shell("D CHANGED"), re.M) == ["AD", "SPR"]
    assert re.findall(r"^\w+", shell("S MODEL=TYPE1", "D CHANGED"), re.M) == ["MODEL", "SA", "SPR"]
    assert shell("PRESET MANTID", "D CHANGED").startswith("#")


def test_save_and_source_restore_every_input(shell):
    shell.set(AK="INF", AD=1 / 3, MODEL="MARTEN", YVAR="X(2)", **{"V(30,31)": 4})(
        "SAVE 'my inputs'"
    )
    other = Shell().set(SR=0.1, **{"V(9,9)": 1})
    other('SOURCE "my inputs"')
    assert other("D ALL V(1...32,1...32)") == shell("D ALL V(1...32,1...32)")


def test_every_name_has_help_and_no_two_kinds_collide(shell):
    assert not GROUPS.keys() & {*VARIABLES, *ALIASES} and not VARIABLES.keys() & COMMANDS.keys()
    for name in [*COMMANDS, *VARIABLES]:
        assert name in shell(f"HELP {name}")


def test_only_the_listed_short_forms_exist():
    short = {name for name, command in COMMANDS.items() if name != command.name}
    assert short == {"D", "S", "E", "C", "QUIT", "EXIT", "?"}


def test_mts(shell):
    Path("a").write_text("text\n")
    shell("MTS", "$CREATE -new", "COPY a TO -new", "copy a b")
    assert Path("plots/-new").read_text() == Path("b").read_text() == "text\n"
    assert shell("LIST -new").split() == ["1", "text"]
    for line, cause in [("RUN a", "refused"), ("rm a", "not an MTS"), ("CREATE a", "exists")]:
        with pytest.raises(Exception, match=cause):
            shell(line)
    shell("DESTROY a", "", "EMPTY a", "NO", "EMPTY b", "YES", "DESTROY -new OK", "$RESTART")
    assert Path("a").read_text() and not Path("b").read_text() and not Path("plots/-new").exists()
    assert shell.value("AD") == 0.05013


def editor(monkeypatch, old, new):
    Path("my editor.py").write_text(
        "import sys, pathlib\nfile = pathlib.Path(sys.argv[2])\n"
        f"file.write_bytes(file.read_bytes().replace({old.encode()!r}, {new.encode()!r}))\n"
    )
    monkeypatch.setenv("EDITOR", f'"{sys.executable}" "my editor.py" --wait')


def test_edit_asks_once_and_applies(shell, monkeypatch):
    editor(monkeypatch, "SET SR = 0.8", "SET SR = 0.5")
    assert shell("EDIT", "") == "Applied: SR = 0.5\n" and shell.value("SR") == 0.5
    assert shell("SET SR = 0.8", "E") == "Applied: SR = 0.5\n"


def test_a_bad_edit_names_the_line_applies_nothing_and_is_kept(shell, monkeypatch):
    editor(monkeypatch, "SET SR = 0.8", "SET VR = 9\nSET SR = 5")
    message = shell.refuses("EDIT -PAR")
    lines = Path("plots/-PAR").read_text(encoding="utf-8").splitlines()
    assert lines[int(re.search(r"-PAR:(\d+): SR must", message)[1]) - 1].startswith("SET SR = 5")
    editor(monkeypatch, "SET SR = 5", "SET SR = 1")
    later = Shell()
    assert later("EDIT -PAR") == "Applied: VR = 9, SR = 1\n"


def test_an_editor_that_cannot_start(shell, monkeypatch):
    monkeypatch.setenv("EDITOR", "no-such-editor -w")
    assert "cannot start the editor" in shell.refuses("EDIT -PAR")
