using VarPro.ML.Files;
using VarPro.ML.Files.Sources;

namespace VarPro.ML.Tests.Command;

public sealed class QuotingTests : IDisposable
{
    private readonly Folder _folder = new();

    [Theory]
    [InlineData("\"starts", "15\"", "Line 5 opens a quote that swallows the rows down to line 9")]
    [InlineData("\"starts", "\"again", "down to line 9")]
    [InlineData("\"starts", "plain", "Line 5 opens a quote")]
    public void AStrayQuoteCostsNoRow(string first, string second, string note)
    {
        string path = Write(row =>
            row == 3 ? first
            : row == 7 ? second
            : row == 9 ? "\"whole\""
            : "fine"
        );

        Loaded table = Loaded.From(path);

        Assert.Equal((13, $"3|{first}|6", "9|whole|18"), (table.Rows.Length, table.Rows[4], table.Rows[10]));
        table.Notes(note);
        Assert.Equal("9|\"whole\"|18", Loaded.From(path, new TableOptions { Quoting = false }).Rows[10]);
        Tool.Run("select", path, "--label", "y", "--quoting", "yes").Failed(note, "--quoting no");
    }

    [Fact]
    public void AStrayQuoteAmongQuotesThatAreNeededIsRefusedWithBothLines() =>
        Tool.Run(
                "select",
                Write(row =>
                    row == 3 ? "\"starts"
                    : row == 7 ? "\"a, b\""
                    : "fine"
                ),
                "--label",
                "y"
            )
            .Failed("Line 5", "line 9");

    [Theory]
    [InlineData("a,size,note,y\n1,k,m,2\n3,5\" nail,\"two\nlines\",4\n", "3|5\" nail|two\nlines|4")]
    [InlineData("y,note\n1,fine\n0,\"Well, hello\nand, bye\"\n", "0|Well, hello\nand, bye")]
    [InlineData("y,note\nup,fine\ndown,\"hello\nand, bye\"\n", "down|hello\nand, bye")]
    public void ACellOfSeveralLinesIsOneCell(string text, string last)
    {
        Loaded table = Loaded.From(_folder.Write("tall.csv", text));

        Assert.Equal([last], table.Rows[2..]);
        table.Notes("on line 3, have a quoted cell of several lines");
    }

    public void Dispose() => _folder.Dispose();

    private string Write(Func<int, string> noteOfRow) =>
        _folder.Write(
            "notes.csv",
            "x,note,y\n" + string.Concat(Enumerable.Range(0, 12).Select(row => $"{row},{noteOfRow(row)},{2 * row}\n"))
        );
}
