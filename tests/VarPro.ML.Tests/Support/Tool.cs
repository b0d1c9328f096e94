using System.Diagnostics;
using System.Globalization;
using VarPro.ML.Cli.Output;

namespace VarPro.ML.Tests.Support;

internal sealed record Outcome(int ExitCode, string Out, string Error)
{
    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, Error + Out);
        return this;
    }

    public void Failed(params string[] parts)
    {
        Assert.True(ExitCode is 1 or 2, $"Exit code {ExitCode}: {Error}");
        Assert.DoesNotContain("   at ", Error, StringComparison.Ordinal);
        Assert.All(parts, part => Assert.Contains(part, Error, StringComparison.Ordinal));
    }
}

/// <summary>Runs the command, and other programs.</summary>
internal static class Tool
{
    /// <summary>The command, for a process of its own.</summary>
    public static string Dll => typeof(Terminal).Assembly.Location;

    public static string Host => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public static Outcome Run(params string[] arguments) => Pipe([], arguments);

    public static Outcome Pipe(byte[] input, params string[] arguments)
    {
        using StringWriter output = new(CultureInfo.InvariantCulture),
            error = new(CultureInfo.InvariantCulture);
        return new Outcome(
            Cli.Program.Run(arguments, new Terminal(() => new MemoryStream(input), output, error)),
            output.ToString(),
            error.ToString()
        );
    }

    public static VarProResult Select(params string[] arguments) =>
        VarProResult.FromJson(Run(["select", .. arguments, "--format", "json"]).Succeeded().Out);

    public static Outcome Dotnet(string[] arguments, params (string Name, string Value)[] environment) =>
        Start(Host, arguments, environment);

    public static Outcome Start(string program, string[] arguments, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string value) in environment)
            start.Environment[name] = value;
        using Process process = Process.Start(start)!;
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new Outcome(process.ExitCode, output, error.Result);
    }

    /// <summary>A model's scores in a process that has Microsoft.ML, any trainer assemblies named, and nothing of ours.</summary>
    public static float[] StockScores(string modelPath, IDataView data, params Type[] trainers)
    {
        using var folder = new Folder();
        using (FileStream stream = File.Create(folder["data.idv"]))
            new MLContext(0).Data.SaveAsBinary(data, stream);
        string tests = Path.Combine(RealData.Repository, "tests"),
            build = Path.GetRelativePath(Path.Combine(tests, "VarPro.ML.Tests"), AppContext.BaseDirectory);
        string loader = Path.Combine(tests, "VarPro.ML.StockLoader", build, "VarPro.ML.StockLoader.dll");
        Outcome run = Dotnet([loader, modelPath, folder["data.idv"], .. trainers.Select(trainer => trainer.Assembly.Location)]).Succeeded();
        return
        [
            .. run.Out.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => float.Parse(line, CultureInfo.InvariantCulture)),
        ];
    }
}
