"""The UN's own bases and assumptions for 77 countries raise few doubts, and those are true."""

import pandas as pd
import pytest

import demography as dg

# Each is true of the UN's figures. Qatar is mostly migrant men; Hong Kong has far fewer children
# than its fertility implies; Kyrgyzstan's cohort born in the war is small.
EXPECTED = {
    2008: {"China, Hong Kong SAR", "Kyrgyzstan", "Qatar"},
    2010: {"China, Hong Kong SAR", "Qatar"},
}


def studies(oracles, folder, revision):
    tables = {
        name: pd.read_csv(oracles / "forecasts" / f"forecast_{name}.csv")
        for name in ("population", "rates", "mortality", "fertility_pattern")
    }
    names = pd.read_csv(oracles / "forecasts" / "countries.csv", index_col="code")["name"]
    for code, name in names.items():
        own = {
            k: t[(t.code == code) & (t.revision == revision)].drop(columns=["revision", "code"])
            for k, t in tables.items()
        }
        for file, table in own.items():
            table.to_csv(folder / f"{file}.csv", index=False)
        rates = own["rates"].set_index("year")
        rates.index += 3

        def schedule(values):
            return "{" + ", ".join(f"{year} = {value:.4f}" for year, value in values.items()) + "}"

        (folder / "study.toml").write_text(
            'format = 1\nkind = "projection"\ntitle = "A country"\n'
            f'base_year = {rates.index[0] - 3}\nend_year = 2020\npopulation = "population.csv"\n'
            'mortality.rates = "mortality.csv"\nfertility.age_pattern = "fertility_pattern.csv"\n'
            f"fertility.tfr = {schedule(rates.tfr)}\n"
            f"fertility.sex_ratio_at_birth = {schedule(100 * rates.srb)}\n"
            f"migration.net.male = {schedule(rates.net_migration_male / 5)}\n"
            f"migration.net.female = {schedule(rates.net_migration_female / 5)}\n",
            encoding="utf-8",
        )
        yield name


@pytest.mark.slow
@pytest.mark.parametrize("revision", EXPECTED)
def test_the_forecasts_raise_few_doubts(oracles, tmp_path, revision):
    names = studies(oracles, tmp_path, revision)
    doubted = {name: (dg.audit(tmp_path).level != "note").any() for name in names}
    assert len(doubted) == 77
    assert {name for name in doubted if doubted[name]} == EXPECTED[revision]
