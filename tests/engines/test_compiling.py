import os
import subprocess
import sys

import pytest


@pytest.mark.skipif(os.name == "nt", reason="Windows has other cache folders")
@pytest.mark.parametrize("writable", [True, False])
def test_code_is_cached_where_it_can_be_and_runs_where_it_cannot(tmp_path, writable):
    source = "from fur_mesa.support.compiled import compiled\nprint(compiled(lambda: 42)())"
    (tmp_path / "kernel.py").write_text(source)
    home = tmp_path / "__pycache__"
    if not writable:
        home.touch()  # a file in the folder's place stops even root
    environment = os.environ | {
        "HOME": str(home),
        "XDG_CACHE_HOME": str(home),
        "NUMBA_CACHE_DIR": "",
    }
    output = subprocess.check_output([sys.executable, tmp_path / "kernel.py"], env=environment)
    assert output == b"42\n"
    assert any(tmp_path.rglob("*.nbi")) == writable


@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("kept", [0, 40])
def test_a_damaged_cache_is_compiled_again_and_mended(tmp_path, files, kept):
    source = "from fur_mesa.support.compiled import compiled\nf = compiled(lambda: 42)\n"
    (tmp_path / "kernel.py").write_text(source + "print(f(), len(f.stats.cache_hits))")

    def run():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.check_output([sys.executable, tmp_path / "kernel.py"], env=environment)

    run()
    for file in tmp_path.rglob(files):
        file.write_bytes(file.read_bytes()[:kept])
    assert (run(), run()) == (b"42 0\n", b"42 1\n")
