import os
import subprocess
import sys
import tempfile
import unittest
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import quasiview


def plates(azimuth, retardance=50.0, kept=0.6):
    """Linear retarders before a depolariser."""
    two, delta = np.broadcast_arrays(np.radians(2 * np.asarray(azimuth, float)), np.radians(retardance))
    c, s, cd, sd = np.cos(two), np.sin(two), np.cos(delta), np.sin(delta)
    m = np.zeros(two.shape + (4, 4))
    m[..., 0, 0] = 1
    rows = [[c * c + s * s * cd, c * s * (1 - cd), s * sd], [c * s * (1 - cd), s * s + c * c * cd, -c * sd], [-s * sd, c * sd, cd]]
    m[..., 1:, 1:] = kept * np.moveaxis(np.array(rows), (0, 1), (-2, -1))
    return m


def azimuths(*shape):
    return np.random.default_rng(18).uniform(1, 179, shape)


class Decompose(unittest.TestCase):
    def test_any_leading_axes(self):
        for shape in [(), (1,), (4,), (4, 4), (5, 7), (4, 4, 4), (3, 5, 7), (2, 3, 1, 6)]:
            want = azimuths(*shape)
            maps = quasiview.decompose(plates(want), factors=True, maps="entropy")
            self.assertEqual((maps["azimuth"].shape, maps["entropy"].shape, maps["D"].shape), (shape, shape, shape + (3,)))
            assert_allclose(maps["azimuth"], want, atol=1e-3)
            assert_allclose(maps["depolarization"], 0.4, atol=1e-5)
            assert_allclose(maps["retarder"], plates(want, kept=1)[..., 1:, 1:], atol=1e-5)
            self.assertTrue(maps["valid"].dtype == bool and maps["valid"].all())

    def test_any_real_type_and_memory_order(self):
        m = np.round(2000 * plates(azimuths(6, 9)))
        want = quasiview.decompose(m)["azimuth"]
        forms = [m.astype(t) for t in ("f2", ">f4", "g", "i2", ">i8")] + [np.asfortranarray(m), m[::-1].copy()[::-1], m.tolist()]
        for form in forms:
            assert_array_equal(quasiview.decompose(form)["azimuth"], want)

    def test_keywords_are_flags_and_the_input_is_left_alone(self):
        m = plates(np.full((4, 6), 30)).astype(np.float32)
        before = m.copy()
        maps = quasiview.decompose(m, "lienn", refine=3, bin=2, clockwise=True, azimuth_offset=0.0, maps=["entropy", "purity_1"])
        assert_allclose(maps["azimuth"], np.full((2, 3), 150), atol=0.01)
        assert_allclose(maps["purity_1"], 0.6, atol=1e-5)
        assert_array_equal(m, before)

    def test_masked_and_missing_pixels_are_invalid(self):
        m = np.ma.array(plates(azimuths(5)))
        m[1, 2, 2], m[3, 0, 1] = np.ma.masked, np.nan
        assert_array_equal(quasiview.decompose(m)["valid"], [True, False, True, False, True])

    def test_bad_input_raises(self):
        m = plates(azimuths(3, 3))
        for pattern, matrices, flags in [
            ("shape", m[..., :3], {}), ("complex", m + 0j, {}), ("holds none", m[:0], {}), ("lienn-rnn", m, {"model": "best"}),
            ("--binning", m, {"binning": 2}), ("--bin", m, {"bin": -1}), ("no map", m, {"maps": "all,more"}),
        ]:
            with self.assertRaisesRegex(quasiview.Error, pattern):
                quasiview.decompose(matrices, **flags)

    def test_warnings_are_pythons(self):
        with self.assertWarnsRegex(quasiview.DataWarning, "--mirror") as caught:
            quasiview.decompose(plates(azimuths(9, 9), 175))
        self.assertEqual(caught.filename, __file__)

    def test_threads(self):
        inputs = [azimuths(40 + i, 50) for i in range(24)]
        with ThreadPoolExecutor(6) as pool:
            for want, maps in zip(inputs, pool.map(lambda a: quasiview.decompose(plates(a)), inputs)):
                assert_allclose(maps["azimuth"], want, atol=1e-3)

    @unittest.skipUnless(hasattr(os, "fork"), "there is no fork here")
    def test_a_child_works_unless_it_inherits_the_engine(self):
        script = """
import multiprocessing, numpy, quasiview
def in_child():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply(quasiview.decompose, [numpy.eye(4)])["valid"]
print(in_child(), quasiview.decompose(numpy.eye(4))["valid"])
in_child()
"""
        run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
        self.assertEqual(run.stdout, "True True\n")
        self.assertRegex(run.stderr, "RuntimeError: .* does not survive a fork")


class Files(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def test_read_gives_frames_first(self):
        m, path = plates(azimuths(3, 5, 7)).astype(np.float32), self.folder / "séquence.npy"
        np.save(path, m)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert_array_equal(quasiview.read(path), m)
            assert_array_equal(quasiview.read(str(path), frame=2), m[2])
        with self.assertRaisesRegex(quasiview.Error, "no frame 3"):
            quasiview.read(path, frame=3)

    def test_read_says_what_it_assumes(self):
        m, path = plates(azimuths(5, 7)).astype(np.float32), self.folder / "flat.npy"
        np.save(path, m.reshape(5, 7, 16))
        with self.assertWarnsRegex(quasiview.DataWarning, "--order"):
            quasiview.read(path)
        assert_array_equal(quasiview.read(path, order="column"), m.swapaxes(-1, -2))

    def test_a_bad_file_is_named(self):
        (self.folder / "cut.npy").write_bytes(b"\x93NUMPY\x01")
        for name in "cut.npy", "missing.npy":
            with self.assertRaisesRegex(quasiview.Error, name):
                quasiview.read(self.folder / name)

    @unittest.skipUnless(os.environ.get("QUASIVIEW_PROGRAM"), "QUASIVIEW_PROGRAM names the program")
    def test_view_runs_the_program(self):
        picture, program = self.folder / "view.png", Path(os.environ["QUASIVIEW_PROGRAM"])
        with mock.patch.dict(os.environ, PATH=str(program.parent)):
            quasiview.view(plates(azimuths(20, 30)), png=picture)
            with self.assertRaisesRegex(quasiview.Error, "--bin"):
                quasiview.view(np.eye(4), bin="half")
        self.assertEqual(picture.read_bytes()[:4], b"\x89PNG")

    def test_view_says_when_there_is_no_viewer(self):
        with mock.patch.dict(os.environ, PATH=str(self.folder)), self.assertRaisesRegex(FileNotFoundError, "not installed"):
            quasiview.view(np.eye(4))
