from _assertpoint.base.source import sources


def test_case_is_folded_only_where_the_disk_ignores_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("Apart.py", "alike.py"):
        (tmp_path / name).touch()
    ignores_case = (tmp_path / "apart.py").exists()
    if not ignores_case:
        # Two spellings of one file.
        (tmp_path / "Alike.py").symlink_to(tmp_path / "alike.py")
    assert sources.fold_case("Alike.py") == "alike.py"
    assert sources.fold_case("Apart.py") == ("apart.py" if ignores_case else "Apart.py")
