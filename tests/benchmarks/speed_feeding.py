"""The speed targets of TRIAL and of MODEL = OWN."""

import baselines
from timing import commands, seconds

import crawling

SIGMOID = "K1*N^(1 + K3)/(1 + K1*K2*N^(1 + K3))"
FLEXIBLE = "K1*N0^K3*N/(1 + K1*N0^K3*K2*N)"


def measurements(plain, loop):
    assert crawling.trial(7620, TANO=50).kills > 10_000
    yield "TRIAL of 10,000 cycles", commands("SET TANO = 50", "TRIAL 7620"), *plain, 1

    offered, eaten, _ = baselines.simulated_trials(112)
    trials = {"density": offered, "eaten": eaten}

    def fitting(**keys):
        return seconds(lambda: crawling.fit(trials, time=1.5, **keys), 3)

    type3 = "FIT of TYPE3", fitting(model="TYPE3")
    for what, formula in (("TYPE3's formula", SIGMOID), ("a formula with N0", FLEXIBLE)):
        own = fitting(model="OWN", free="K1,K2,K3", inputs={"FORMULA": formula})
        yield f"FIT of OWN, {what}", own, *type3, 2
