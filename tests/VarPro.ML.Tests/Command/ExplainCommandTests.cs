using System.Globalization;

namespace VarPro.ML.Tests.Command;

public sealed class ExplainCommandTests : IDisposable
{
    private readonly Folder _folder = new();

    [Fact]
    public void EachRowGetsItsReasonsInOrderWhetherOrNotItHasALabel()
    {
        Dataset data = Toy.Linear(rows: 600);
        data.Numbers("Label")[5] = float.NaN;
        string path = _folder.Csv(data);
        File.AppendAllText(path, ",,,,,,\n");

        Tool.Run("explain", path, "--label", "y", "--cutoff", "top:2", "--output", _folder["rows.csv"]).Succeeded();

        Dictionary<string, double[]> columns = Columns(File.ReadAllText(_folder["rows.csv"]));
        Assert.Equal(["estimate", "unfamiliarity", "x0001", "x0002"], columns.Keys.Order());
        Assert.Equal(601, columns["x0002"].Length);
        Assert.InRange(data.Numbers("x0002").Zip(columns["x0002"], (value, reason) => Math.Abs(-2 * value - reason)).Average(), 0, 0.3);
    }

    [Fact]
    public void RowsThatTheFitSawAreExplainedByFoldsThatDidNot()
    {
        // Only a model that has seen a row can predict a label of pure noise.
        Dataset data = Toy.With(400, 6, 1, (_, noise) => noise);
        string[] arguments = ["explain", _folder.Csv(data), "--label", "y", "--cutoff", "top:6"];
        double Skill(params string[] more) =>
            ShapedEffects.Correlation(
                Columns(Tool.Run([.. arguments, .. more]).Succeeded().Out)["estimate"]
                    .Zip(data.Numbers("Label"), (estimate, label) => (estimate, (double)label))
            );

        Assert.InRange(Skill(), -0.2, 0.12);
        Assert.InRange(Skill("--rows", _folder["data.csv"]), 0.45, 1);
    }

    [Fact]
    public void AFitThatRanOutOfTimeNamesTheFlag() =>
        Tool.Run("explain", _folder.Csv(Toy.Linear(rows: 600)), "--label", "y", "--time-limit", "0.00001").Failed("Raise --time-limit");

    [Fact]
    public void OtherRowsNeedOnlyTheSelectedColumnsAndTextStaysText()
    {
        string houses = _folder.Houses("=size,luck,estimate,door,price");

        Outcome outcome = Tool.Run(
                "explain",
                houses,
                "--label",
                "price",
                "--top",
                "1",
                "--keep",
                "id",
                "--rows",
                _folder.Write("new.csv", "id;estimate;=size\n@a;a.3;0.5\nb;a.1;40\n")
            )
            .Succeeded();

        Assert.Matches(
            @"^id,'=size,estimate,estimate_,unfamiliarity\n'@a,0,[12]\.\d+,[56]\.\d+,\d\d?(\.\d+)?\nb,2\.\d+,0,5\.\d+,100\n$",
            outcome.Out
        );
        Tool.Run("explain", houses, "--label", "price", "--rows", _folder.Write("few.csv", "=size,door\n1,d\n"))
            .Failed("needs the column 'estimate'");
    }

    [Fact]
    public void ClassesAndSurvivalSayWhichOutputIsExplained()
    {
        Assert.Matches(
            @",output,estimate,unfamiliarity\n.*,Adelie,",
            Tool.Run("explain", RealData.PathOf("penguins.csv"), "--label", "species").Succeeded().Out
        );
        Dictionary<string, double[]> columns = Columns(
            Tool.Run("explain", RealData.PathOf("pbc.csv"), "--time", "time", "--event", "death", "--rmst", "1825").Succeeded().Out
        );
        Assert.InRange(
            ShapedEffects.Correlation(
                columns["bili"].Zip(RealData.Cirrhosis.Numbers("bili"), (reason, value) => (reason, Math.Log(value)))
            ),
            -1,
            -0.85
        );
    }

    public void Dispose() => _folder.Dispose();

    private static Dictionary<string, double[]> Columns(string csv)
    {
        string[][] rows = [.. csv.TrimEnd().Split('\n').Select(line => line.Split(','))];
        return rows[0]
            .Index()
            .ToDictionary(
                name => name.Item,
                name => Array.ConvertAll(rows[1..], row => double.Parse(row[name.Index], CultureInfo.InvariantCulture))
            );
    }
}
