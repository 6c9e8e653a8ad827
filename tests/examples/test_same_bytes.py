"""Neither a stop by signal nor the way the work is shared changes what an example writes."""

import signal
import subprocess
import time
import unittest

from programs import MPI_LAUNCHER, PATIENCE, ExampleTest, Run, command_line, execute

TUBE = "sod --cells 100 --levels 3 --adaptive"
BOX = "explosion --cells 24 --levels 2 --adaptive"
RESULTS = ("steps", "time", "leaves", "cell_updates")


class SameBytes(ExampleTest):
    def check_same(self, run: Run, expected: Run, *patterns: str) -> None:
        for name in RESULTS:
            self.assertEqual(run.summary[name], expected.summary[name], name)
        for pattern in patterns:
            self.assertEqual(run.names(pattern), expected.names(pattern))
            paths = [path for path in expected.folder.glob(pattern) if path.is_file()]
            self.assertTrue(paths, pattern)
            for path in paths:
                name = path.relative_to(expected.folder)
                self.assertTrue((run.folder / name).read_bytes() == path.read_bytes(), name)

    def stop(self, command: str, number: signal.Signals) -> Run:
        """The end is out of reach, so the signal cannot come too late."""
        folder = self.new_folder()
        with subprocess.Popen(command_line(f"{command} --end 1e5", folder), text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            try:
                deadline = time.monotonic() + PATIENCE
                while not any(folder.glob("p*00000*")):  # the first frame
                    self.assertIsNone(process.poll())
                    self.assertLess(time.monotonic(), deadline)
                    time.sleep(0.002)
                process.send_signal(number)
                printed, complaints = process.communicate(timeout=PATIENCE)
            finally:
                process.kill()
        self.assertEqual((process.returncode, complaints), (0, ""))
        return Run(folder, printed)

    def check_restart_after(self, number: signal.Signals, command: str, *patterns: str) -> None:
        stopped = self.stop(command, number)
        self.assertFalse(stopped.summary["finished"])
        checkpoint = stopped.folder / f"chk{stopped.summary['steps']:05}"
        self.assertEqual(stopped.names("chk*"), [checkpoint.name])
        self.assertIn(f"--restart {checkpoint}", stopped.printed)

        # Far enough off that the steps which land on it all come after the checkpoint.
        command += f" --end {stopped.summary['time'] + 0.5}"
        resumed = self.run_example(f"{command} --restart '{checkpoint}'", stopped.folder)
        self.assertTrue(resumed.summary["finished"])
        self.check_same(resumed, self.run_example(command), *patterns)

    def test_restart_after_sigint(self) -> None:
        self.check_restart_after(signal.SIGINT, TUBE, "*.csv", "*.svg")

    def test_restart_after_sigterm(self) -> None:
        self.check_restart_after(signal.SIGTERM, BOX, "plt*/**/*", "frame*", "*.csv", "*.png")

    def test_a_composed_loop(self) -> None:
        for mesh in "--levels 3 --adaptive", "--levels 2 --ratio 3 --relaxation flux":
            with self.subTest(mesh):
                options = f"--cells 24 --end 0.2 {mesh}"
                self.check_same(self.run_example(f"composed {options}"),
                                self.run_example(f"explosion {options}"), "plt*/**/*", "*.csv")

    def test_other_blocks(self) -> None:
        self.check_same(self.run_example(f"{TUBE} --block 8"), self.run_example(TUBE), "*.csv")

    @unittest.skipUnless(MPI_LAUNCHER, "built without MPI")
    def test_two_ranks(self) -> None:
        for command, patterns in (TUBE, ("*.csv", "*.svg")), (BOX, ("*.csv", "*.png")):
            with self.subTest(command):
                command += " --block 12 --end 0.1"
                shared, alone = self.run_example(command, ranks=2), self.run_example(command)
                self.assertEqual(shared.summary["ranks"], 2)
                self.assertEqual(shared.printed.count("drift"), 1)
                self.check_same(shared, alone, *patterns)

    @unittest.skipUnless(MPI_LAUNCHER, "built without MPI")
    def test_two_ranks_complain_once(self) -> None:
        result = execute([*MPI_LAUNCHER, "2", *command_line("sod --gamma 1", self.new_folder())])
        self.assertIn(result.returncode, (1, 2))
        self.assertEqual(result.stderr.count("sod: "), 1, result.stderr)


if __name__ == "__main__":
    unittest.main()
