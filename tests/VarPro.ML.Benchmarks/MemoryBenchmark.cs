using static VarPro.ML.Benchmarks.Markdown;

namespace VarPro.ML.Benchmarks;

/// <summary>How time and memory grow, each case in a fresh process.</summary>
internal static class MemoryBenchmark
{
    public static void Run()
    {
        Table("Growth", "Rows x columns", "Seconds", "Live memory added, MB", "Bytes a value");
        foreach ((int rows, int columns) in new[] { (20_000, 100), (200_000, 100), (20_000, 1000), (200_000, 1000) })
        {
            double held = Child.Run("held", "dense", rows, columns).HeldMegabytes;
            Row(
                $"{rows:N0} x {columns:N0}",
                Figure(Child.Run("varpro", "dense", rows, columns).Seconds, 1),
                Figure(held, 0),
                Figure(1e6 * held / rows / columns, 2)
            );
        }

        Table("Large cases", "Data", "Seconds", "Peak working set of the process, MB", "Selected");
        string path = Path.GetTempFileName();
        try
        {
            Timing.WriteFriedman1(path, 1_000_000, 200);
            Report("1,000,000 x 200, streamed by TextLoader (5 true)", Child.Run("varpro", path, 1_000_000, 200));
            Report("The same: one bare pass, with no fit", Child.Run("pass", path, 1_000_000, 200));
            Report("The same: the fit from memory", Child.Run("varpro", "dense", 1_000_000, 200));
        }
        finally
        {
            File.Delete(path);
        }
        Report("100,000 x 50,000, sparse, 0.1% filled (20 true)", Child.Run("varpro", "sparse", 100_000, 50_000));
        Report(
            "5,000 x 100,000, dense buffers with 50 slots filled, under a budget of 64 MB (5 true)",
            Child.Run("varpro", "buffers", 5000, 100_000)
        );
        Report("200 x 55,000, dense (5 true)", Child.Run("varpro", "dense", 200, 55_000));
    }

    private static void Report(string name, FreshFit fit) =>
        Row(name, Figure(fit.Seconds, 1), Figure(fit.PeakMegabytes, 0), $"{fit.Selected}");
}
