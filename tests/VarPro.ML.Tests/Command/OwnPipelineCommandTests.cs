using System.Text.Json.Nodes;
using static System.FormattableString;

namespace VarPro.ML.Tests.Command;

/// <summary>The flags for a trainer, a metric, validation rows, resamples, bounds and named columns.</summary>
public sealed class OwnPipelineCommandTests : IDisposable
{
    private readonly Folder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("number", 0.97)]
    [InlineData("far from zero", 0.97)]
    [InlineData("two classes", 0.99)]
    [InlineData("three classes", 0.98)]
    public void ALinearTrainerKeepsTheTwoSidesOfADifference(string label, double least)
    {
        static double Net(double[] x, double noise) => 2 * x[1] + x[2] + 0.3 * noise;
        Dataset data = label switch
        {
            "two classes" => Toy.With(1000, 6, 1, (x, noise) => Net(x, noise) > 0 ? "heavy" : "light"),
            "three classes" => Toy.With(1000, 6, 1, (x, noise) => $"c{Math.Clamp(Math.Round(Net(x, noise) / 2), -1, 1) + 1}"),
            _ => Toy.With(1000, 6, 1, (x, noise) => Net(x, noise) + (label == "number" ? 0 : 50_000)),
        };
        float[] tare = Array.ConvertAll(data.Numbers("x0001"), value => 1000 + 100 * value);
        data = data.With("x0001", tare).With("x0002", tare.Zip(data.Numbers("x0002"), (own, net) => own + net).ToArray());

        VarProResult result = Tool.Select(_folder.Csv(data), "--label", "y", "--for", "linear");

        Assert.Equal(["x0001", "x0002", "x0003"], result.Names());
        Assert.InRange(result.Comparison!.WithKept, least, 1);
    }

    [Fact]
    public void FastTreeJudgesByTheMetricWithWeightsAndColumnsOfItsOwnNames()
    {
        Dataset data = Toy.With(500, 3, 1, (x, noise) => x[0] * x[1] + 0.2 * noise > 0.3 ? "yes" : "no");
        data = data.With("Features", data.Numbers("x0003"))
            .With("Score", data.Numbers("x0003"))
            .With("w", Enumerable.Repeat(3f, 500).ToArray());

        string table = Tool.Run(
                "select",
                _folder.Csv(data),
                "--label",
                "y",
                "--weight",
                "w",
                "--for",
                "fasttree",
                "--metric",
                "f1",
                "--cutoff",
                "top:2"
            )
            .Succeeded()
            .Out;

        Assert.Matches(@"Held-out F1 of 'yes' \(FastTree\): 0\.[89]\d+ with these 2", table);
    }

    [Fact]
    public void ASparseFileTakesATrainer()
    {
        Dataset data = Toy.Linear(600);
        string Line(int row) =>
            Invariant($"{data.Numbers("Label")[row]} ")
            + string.Join(' ', data.Features.Keys.Select((name, at) => Invariant($"{at + 1}:{data.Numbers(name)[row]}")));
        string file = _folder.Write("data.svm", string.Join('\n', Enumerable.Range(0, 300).Select(Line)));
        string later = _folder.Write("later.svm", string.Join('\n', Enumerable.Range(300, 300).Select(Line)));

        Assert.Equal(["f1", "f2"], Tool.Select(file, "--label", "label", "--for", "linear", "--validation", later).Names());
    }

    [Fact]
    public void ValidationRowsAreReadAsTheTrainingRowsWere()
    {
        // The later file has other columns and another order, spells the classes otherwise, and has only digits for the codes.
        Dataset Of(int seed) => Toy.With(600, 3, seed, (x, noise) => x[0] + x[1] + 0.3 * noise > 0);
        string Code(Dataset data, int row, string other) => data.Numbers("x0002")[row] > 0 ? "7" : other;
        (Dataset early, Dataset late) = (Of(1), Of(2));
        string Early(bool y, int row) =>
            Invariant($"{early.Numbers("x0001")[row]},{Code(early, row, row % 2 == 0 ? "A" : "8")},{(y ? 1 : 0)},{(y ? "yes" : "no")}");
        string Late(bool y, int row) => Invariant($"{y};{row % 2};{Code(late, row, "8")};{late.Numbers("x0001")[row]};x");
        string train = _folder.Write("early.csv", string.Join('\n', ["size,code,refund,y", .. ((bool[])early.Label).Select(Early)]));
        string later = _folder.Write("late.csv", string.Join('\n', ["y;refund;code;size;other", .. ((bool[])late.Label).Select(Late)]));

        VarProResult result = Tool.Select(train, "--label", "y", "--validation", later);

        Assert.Equal(["code", "size"], result.Names());
        Assert.Equal("600", result.Settings["validationRows"]);
        result.Warns("fails in the validation rows: 'refund'");
        Tool.Run("select", train, "--label", "y", "--validation", _folder.Csv(late)).Failed("'size'", "data.csv");
        Tool.Run("select", train, "--label", "y", "--validation", later, "--output", later).Failed("late.csv");
    }

    [Fact]
    public void ResamplesAndTheCostOfNamedColumnsAreInEveryFormat()
    {
        string[] select = ["select", _folder.Csv(Toy.Linear(600)), "--label", "y", "--resamples", "3", "--without", "X0002,3"];

        JsonNode json = JsonNode.Parse(Tool.Run([.. select, "--format", "json"]).Succeeded().Out)!;
        string table = Tool.Run([.. select, "--report", _folder["report.html"]]).Succeeded().Out;
        Outcome csv = Tool.Run([.. select, "--format", "csv"]).Succeeded();

        Assert.Equal(1, (double)json["features"]![0]!["frequency"]!);
        Assert.Equal(["x0002", "x0003"], json["without"]!["columns"]!.AsArray().Select(name => (string?)name));
        Assert.Equal(4 / 8.25, (double)json["without"]!["cost"]!, 0.08);
        Assert.Matches(@"Frequency  Why\s+1  x000[12] .* 100%  clear effect", table);
        Assert.All([table, csv.Error], text => Assert.Contains("Without 'x0002', 'x0003', R squared: 0.4", text, StringComparison.Ordinal));
        Assert.Contains(",share,frequency,takesTurnsWith", csv.Out, StringComparison.Ordinal);
        Assert.Contains("<td>x0001</td><td>Selected</td><td>100%</td>", File.ReadAllText(_folder["report.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void AtMostNeverPadsAndApplyTakesBoundsToo()
    {
        string file = _folder.Csv(Toy.Linear(1000));
        string saved = _folder.Write(
            "result.json",
            Tool.Run("select", file, "--label", "y", "--at-most", "5", "--format", "json").Succeeded().Out
        );
        int Columns(params string[] flags) =>
            Tool.Run(["apply", saved, file, .. flags]).Succeeded().Out.Split('\n')[0].Count(letter => letter == ',');

        Assert.Equal([2, 1, 4], [Columns(), Columns("--at-most", "1"), Columns("--at-least", "4")]);
        Tool.Run("select", file, "--label", "y", "--at-most", "0").Failed("is 0");
        Tool.Run("select", file, "--label", "y", "--metric", "auc").Failed("AUC", "--task classification");
    }

    [Fact]
    public void CostsAndABudgetReachTheFitAndBadOnesAreExplained()
    {
        string[] select = ["select", _folder.Csv(Toy.Linear(600)), "--label", "y", "--cutoff", "budget:4", "--costs"];

        string text = Tool.Run([.. select, "X0001=10,x0002=2.5"]).Succeeded().Out;

        Assert.Matches(@"^Keep 1 of 6 columns .* at a cost of 2\.5\.[^$]*\n +1  x0002 ", text);
        Tool.Run([.. select, "x0001"]).Failed("'x0001'", "scan=10");
        Tool.Run([.. select, "x0001=2,5"]).Failed("'x0001=2,5'", "decimal point");
        Tool.Run([.. select, "x0001=2,X0001=3"]).Failed("'x0001' twice");
        Tool.Run([.. select, "x001=2"]).Failed("'x001'", "Did you mean");
    }

    [Fact]
    public void TrainSelectsAndReportsByTheMetric()
    {
        string file = _folder.Csv(Toy.With(400, 3, 1, (x, noise) => (x[0] > 0 ? 10 : -10) + noise));

        string text = Tool.Run("train", file, "--label", "y", "--metric", "mae", "--model", _folder["model.zip"]).Succeeded().Out;

        Assert.Contains("Held-out MAE (FastTree)", text, StringComparison.Ordinal);
        Assert.Matches(@"Columns +MAE +RMSE[^$]*With selection +1 +(0\.[789]|1\.0)\d* \+/-", text);
    }
}
