using VarPro.ML.Cli.Output;

namespace VarPro.ML.Tests.Command;

/// <summary>Nothing is lost on a fault, and the message has its true cause. The shell's cases need Linux.</summary>
public sealed class OutputFaultTests : IDisposable
{
    private readonly Folder _folder = new();

    [Fact]
    public void IfOneOutputCannotBeWrittenNoneIsReplaced()
    {
        _folder.Write("old.txt", "old");
        using (var files = new OutputFiles())
        {
            files.Add(_folder["old.txt"], "new");
            string message = Assert.Throws<VarProException>(() => files.Add(_folder["gone/b.txt"], "new")).Message;
            Assert.Matches("b.txt' could not be written: .* No file was replaced", message);
            Assert.DoesNotContain(".varpro-", message, StringComparison.Ordinal);
        }

        Assert.Equal(("old.txt", "old"), (_folder.Files.Single(), File.ReadAllText(_folder["old.txt"])));
    }

    [Fact]
    public void IfOneCannotTakeItsPlaceTheOthersArePutBack()
    {
        _folder.Write("old.txt", "old");
        using (var files = new OutputFiles())
        {
            Array.ForEach(["old.txt", "fresh.txt", "taken"], name => files.Add(_folder[name], "new"));
            Directory.CreateDirectory(_folder["taken"]);
            Assert.Contains("taken' could not be written", Assert.Throws<VarProException>(files.Replace).Message, StringComparison.Ordinal);
        }

        Assert.Equal(("old.txt", "old"), (_folder.Files.Single(), File.ReadAllText(_folder["old.txt"])));
    }

    [LinuxFact]
    public void TrainKeepsTheOldModelIfItCannotWriteTheCode()
    {
        string model = _folder.Write("m.zip", "old");

        // Its folder exists, but no file can be made there.
        Tool.Run("train", _folder.Houses(), "--label", "price", "--model", model, "--code", "/sys/m.cs").Failed("'/sys/m.cs' could not be");

        Assert.Equal("old", File.ReadAllText(model));
    }

    [LinuxFact]
    public void AFullDiskAndAClosedPipeAreNamed()
    {
        string report = _folder.Write("r.html", "old");
        _folder.Write("new.csv", "zip\n" + string.Concat(Enumerable.Repeat("01\n", 20_000)));

        Shell($"varpro select '{_folder.Houses()}' --label price --report r.html > /dev/full").Failed("Standard output", "No space left");
        Shell($"varpro predict '{Fixtures.PathOf("train-v2.zip")}' new.csv | head -1").Failed("Standard output", "closed the pipe");

        Assert.Equal("old", File.ReadAllText(report));
    }

    [LinuxFact]
    public void AReaderThatLeavesEarlyCostsNoFile()
    {
        string houses = _folder.Houses();

        Outcome selected = Shell($"varpro select '{houses}' --label price --report r.html | true").Succeeded();
        Outcome trained = Shell($"varpro train '{houses}' --label price --model m.zip --code m.cs | true").Succeeded();

        Assert.All([selected, trained], outcome => Assert.Contains("closed the pipe", outcome.Error, StringComparison.Ordinal));
        Assert.All(["r.html", "m.zip", "m.cs"], file => Assert.True(File.Exists(_folder[file]), file));
    }

    [LinuxFact]
    public void ARedirectedInputIsNotOverwritten()
    {
        string before = File.ReadAllText(_folder.Houses());
        _folder.Write("d.csv", before);

        Shell("varpro select - --label price --output d.csv < d.csv").Failed("'d.csv'", "an input");

        Assert.Equal(before, File.ReadAllText(_folder["d.csv"]));
    }

    [LinuxFact]
    public void AnUnusableTemporaryFolderIsNotBlamedOnTheFile()
    {
        _folder.Write("new.csv", "zip\n01\n");

        Shell($"TMPDIR=/sys/none varpro predict '{Fixtures.PathOf("train-v2.zip")}' new.csv").Failed("temporary folder '/sys/none'");
        Shell("TMPDIR=/sys/none varpro select - --label zip < new.csv").Failed("temporary folder '/sys/none'");
    }

    public void Dispose() => _folder.Dispose();

    private Outcome Shell(string line) =>
        Tool.Start("bash", ["-c", $"set -o pipefail; cd '{_folder[""]}'; varpro() {{ '{Tool.Host}' '{Tool.Dll}' \"$@\"; }}; {line}"]);

    private sealed class LinuxFactAttribute : FactAttribute
    {
        public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "It needs Linux's devices.";
    }
}
