using System.Diagnostics;
using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Simulations;

namespace VarPro.ML.Benchmarks;

/// <summary>What a fresh process measured.</summary>
/// <param name="Seconds">The time of its first fit.</param>
/// <param name="PeakMegabytes">Its largest working set.</param>
/// <param name="HeldMegabytes">The most live memory that the fit added to the caller's data, when that was asked for.</param>
/// <param name="Selected">How many features it selected.</param>
internal sealed record FreshFit(double Seconds, double PeakMegabytes, double HeldMegabytes, int Selected);

/// <summary>Runs one fit in a fresh process, for first-fit times and for memory.</summary>
internal static class Child
{
    public const string Command = "child";

    /// <param name="job">"varpro", "held", "pass", "fasttree" or "lightgbm".</param>
    /// <param name="data">"dense", "sparse", "buffers", or the path of a CSV file.</param>
    /// <param name="rows">The rows.</param>
    /// <param name="columns">The columns.</param>
    public static FreshFit Run(string job, string data, int rows, int columns)
    {
        double[] figures =
        [
            .. Dotnet(typeof(Child).Assembly.Location, Command, job, data, $"{rows}", $"{columns}")
                .Split(' ')
                .Select(text => double.Parse(text, CultureInfo.InvariantCulture)),
        ];
        return new FreshFit(figures[0], figures[1], figures[2], (int)figures[3]);
    }

    public static string Dotnet(params string[] arguments) => Output("dotnet", arguments);

    public static string Output(string program, params string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} failed.");
    }

    public static void Serve(string[] arguments)
    {
        (string job, int rows, int columns) = (
            arguments[0],
            int.Parse(arguments[2], CultureInfo.InvariantCulture),
            int.Parse(arguments[3], CultureInfo.InvariantCulture)
        );
        IDataView data = arguments[1] switch
        {
            "dense" => Timing.Friedman1(rows, columns),
            "sparse" => SparseText(rows, columns),
            "buffers" => MostlyZero(rows, columns),
            var path => Timing.LoadFriedman1(path, columns),
        };
        long before = GC.GetTotalMemory(forceFullCollection: true),
            most = before;
        var watcher = new Watcher(progress =>
            most = Math.Max(most, progress.Fraction is 0 or (>= 0.5 and < 0.6) ? GC.GetTotalMemory(forceFullCollection: true) : 0)
        );
        int selected = 0;
        double seconds = Timing.Seconds(
            job == "pass" ? () => ReadEveryRow(data)
            : job == "fasttree" ? () => new MLContext(1).Regression.Trainers.FastTree().Fit(data)
            : job == "lightgbm" ? () => new MLContext(1).Regression.Trainers.LightGbm().Fit(data)
            : () =>
                selected = Timing
                    .Fit(
                        data,
                        job == "held" ? new() { Progress = watcher }
                            : arguments[1] == "buffers" ? new() { MemoryBudgetMegabytes = 64 }
                            : null
                    )
                    .Selected.Count
        );
        Console.Write($"{seconds} {Process.GetCurrentProcess().PeakWorkingSet64 / 1e6} {(most - before) / 1e6} {selected}");
        GC.KeepAlive(data);
    }

    /// <summary>Friedman 1's 50 columns, scattered over one dense buffer that is otherwise zero.</summary>
    private static ArrayView MostlyZero(int rows, int width)
    {
        Random random = Draws.For("buffers", 1);
        float[][] x = Draws.Repeat(rows, () => Timing.UniformRow(random, 50));
        var buffer = new float[width];
        return new ArrayView(rows)
            .With("Label", Array.ConvertAll(x, row => Timing.Friedman1Label(row, random)))
            .WithVector("Features", width, row =>
            {
                for (int column = 0; column < x[row].Length; column++)
                    buffer[column * (width / x[row].Length)] = x[row][column];
                return new VBuffer<float>(width, buffer);
            });
    }

    private static void ReadEveryRow(IDataView data)
    {
        using DataViewRowCursor cursor = data.GetRowCursor(data.Schema);
        ValueGetter<VBuffer<float>> read = cursor.GetGetter<VBuffer<float>>(data.Schema["Features"]);
        for (VBuffer<float> row = default; cursor.MoveNext();)
            read(ref row);
    }

    /// <summary>A thousandth of the slots filled, and twenty of them telling.</summary>
    private static ArrayView SparseText(int rows, int columns)
    {
        Random random = Draws.For("sparse", 1);
        VBuffer<float>[] x = Draws.Repeat(rows, () =>
        {
            int[] slots = [.. Draws.Repeat(columns / 1000, () => random.Next(columns)).Distinct().Order()];
            return new VBuffer<float>(columns, slots.Length, Array.ConvertAll(slots, _ => 1f + random.Next(3)), slots);
        });
        return new ArrayView(rows)
            .With("Label", Array.ConvertAll(x, row => random.NextDouble() < (row.GetIndices()[0] < 20 ? 0.9 : 0.2)))
            .WithVector("Features", columns, row => x[row]);
    }
}
