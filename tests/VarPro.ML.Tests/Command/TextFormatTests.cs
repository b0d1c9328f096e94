using System.IO.Compression;
using System.Text;
using Microsoft.ML.Data;
using VarPro.ML.Files;
using VarPro.ML.Files.Sources;

namespace VarPro.ML.Tests.Command;

public sealed class TextFormatTests : IDisposable
{
    private readonly Folder _folder = new();

    [Theory]
    [InlineData("  a    b   y\n 10.5  2  30 \n  7.25 11   4\n", "a|b|y", "7.25|11|4")]
    [InlineData(
        "\"a\" \"g\" \"y\"\n\"1\" 2 \"p  q\" 3\n\"2\" 4 \"5\"\" r\" 6\n\"3\" 4 \"s\" 6\n\"4\" 7 \"s\" 8\n\"5\" 9 \"p  q\" 1\n",
        "unnamed 1|a|g|y",
        "5|9|p  q|1"
    )]
    [InlineData(
        "18.5   8   307  12\t\"old car\"\r\n15     6   ?    11\t\"new car\"\r\n16  4  3  2\t\"big car\"\r\n",
        "column1|column2|column3|column4|column5",
        "16|4|3|2|big car"
    )]
    [InlineData("a b\ty z\n1 2\t3 4\n5 6\t7 8\n", "a|b|y|z", "5|6|7|8")]
    [InlineData("town name\ty\nNew York\t1\nSan Jose\t2\n", "town name|y", "San Jose|2")]
    public void AlignedTextIsReadWithNoFlag(string text, string names, string last)
    {
        string[] rows = Loaded.From(_folder.Write("data.txt", text)).Rows;

        Assert.Equal((names, last), (rows[0], rows[^1]));
    }

    [Theory]
    [InlineData("a b y\n1  3\n4 5 6\n", "1||3")]
    [InlineData(" a  b  y\n 1  2  3\n 4  5  6\n", "1|2|3")]
    public void ASpaceSeparatorKeepsEmptyCellsUnlessTheFileIsAligned(string text, string first) =>
        Assert.Equal(["a|b|y", first, "4|5|6"], Loaded.From(_folder.Write("data.txt", text), new TableOptions { Separator = ' ' }).Rows);

    [Fact]
    public void ArffTakesItsTypesFromItsHeader()
    {
        Loaded table = Loaded.From(_folder.Write("data.arff", Arff));

        Assert.Equal(["size in m|code|day|remark|y", "1.5|01|33|it's, 5%|NA", "|2||plain|EU", "0|01|25569|x|EU", "7|2|33||NA"], table.Rows);
        table.Notes("1 row(s) end in a weight");
        Tool.Run("select", _folder.Write("short.arff", Arff + "1,2\n"), "--label", "y").Failed("Line 14 has 2 values", "declares 5");
        Tool.Run("select", _folder.Write("bag.arff", "@relation r\n@attribute bag relational\n"), "--label", "y")
            .Failed("'bag'", "'relational'");
    }

    [Fact]
    public void MLNetsOwnHeaderGivesNamesVectorsAndSparseRows()
    {
        IDataView data = new ArrayView(3)
            .With("y", new[] { 1.5f, float.NaN, 0 })
            .With("post code", (string[])["01", "a b", "01"])
            .WithVector("v", 12, row =>
                row == 0 ? new VBuffer<float>(12, [.. Enumerable.Repeat(2f, 12)]) : new VBuffer<float>(12, 2 - row, [7], [10])
            );
        string zeros = string.Concat(Enumerable.Repeat("|0", 10));

        foreach ((char separator, bool hasNames) in new[] { ('\t', true), (',', false), ('|', true) })
        {
            using (FileStream stream = File.Create(_folder["saved.txt"]))
                new MLContext(0).Data.SaveAsText(data, stream, separator, hasNames);
            string[] rows = Loaded.From(_folder["saved.txt"]).Rows;

            Assert.StartsWith("y|post code|v[0]|v[1]|", rows[0], StringComparison.Ordinal);
            Assert.Equal(["1.5|01" + zeros.Replace('0', '2') + "|2|2", $"|a b{zeros}|7|0", $"0|01{zeros}|0|0"], rows[1..]);
        }
    }

    [Fact]
    public void AHashBeforeTheFirstNameNeedNotBeTyped() =>
        Assert.Equal("#size", Tool.Select(_folder.Houses("#size,luck,town,door,price"), "--label", "size").LabelColumnName);

    [Fact]
    public void LibSvmStaysSparseThroughSelectApplyTrainAndPredict()
    {
        Random random = Draws.For("libsvm", 1);
        bool[] labels = Draws.Repeat(300, () => random.Next(2) == 0);
        string path = _folder.Write(
            "data.libsvm",
            string.Concat(
                labels.Select(label => $"{(label ? "+1 2000000000:0.5" : "-1")} {1 + random.Next(20)}:{1 + random.Next(9)} # note\n")
            )
        );

        Outcome selection = Tool.Run(
                "select",
                path,
                "--label",
                "1",
                "--ignore",
                "f3",
                "--cutoff",
                "top:1",
                "--format",
                "json",
                "--output",
                _folder["out.libsvm"]
            )
            .Succeeded();
        Tool.Run("train", path, "--label", "label", "--model", _folder["m.zip"]).Succeeded();

        Assert.Equal(20, VarProResult.FromJson(selection.Out).Features.Count);
        Assert.Equal(labels.Select(label => label ? "+1 2000000000:0.5" : "-1"), File.ReadAllLines(_folder["out.libsvm"]));
        Assert.Equal(
            "5 qid:3 2000000000:2\n",
            Tool.Run("apply", _folder.Write("r.json", selection.Out), _folder.Write("new", "5 qid:3 4:1 2000000000:2\n")).Out
        );
        Assert.Matches(
            @"^prediction.*\n1,.*\n-1,.*\n$",
            Tool.Run("predict", _folder["m.zip"], _folder.Write("new", "0 777:1 2000000000:0.5\n0 2:1\n")).Out
        );
        Compiler.Run(
            [
                "System.IO.File.WriteAllText(args[1], VarProModel.PredictExample(args[0]).PredictedClass);",
                File.ReadAllText(_folder["m.cs"]),
            ],
            _folder["m.zip"],
            _folder["answer"]
        );
        Assert.Equal(labels[0] ? "1" : "-1", File.ReadAllText(_folder["answer"]));
    }

    [Theory]
    [InlineData("1 1:2 2:3\n0 4:1 4:2\n", "Row 2", "'4:2'")]
    [InlineData("1,2 1:2\n0 4:1\n", "Line 1", "one label")]
    public void BadLibSvmNamesItsRow(string text, string where, string what) =>
        Tool.Run("select", _folder.Write("bad", text), "--label", "1").Failed(where, what);

    [Fact]
    public void AZipGivesItsOneTable()
    {
        Loaded table = Loaded.From(
            _folder.Write("one.zip", Zipped(("README.md", "about"), ("__MACOSX/._t.csv", "x"), ("in/t.csv", "a,y\n1,2\n")))
        );

        Assert.Equal(["a|y", "1|2"], table.Rows);
        table.Notes("'in/t.csv' was read from the zip, and not 'README.md'");
        Toy.Refused(() => Loaded.From(_folder.Write("two.zip", Zipped(("a.csv", "a"), ("b.csv", "b")))), "'a.csv', 'b.csv'", "name one");
        Toy.Refused(() => Loaded.From(_folder.Write("book.xlsb", Zipped(("xl/workbook.bin", "a")))), ".xlsb", "not read");
        Toy.Refused(() => Loaded.From(_folder.Write("t.bz2", "BZh91AY&SY....")), "bzip2", "Unpack");
    }

    internal const string Arff = """
        % A comment
        @RELATION 'a test'
        @attribute 'size in m' REAL
        @attribute code{01, 2}
        @attribute day date "dd/MM/yyyy"
        @attribute remark string
        @attribute y {NA,EU}
        @data
        1.5, 01, "01/02/1900", 'it\'s, 5%', NA
        % Another
        ?,2,?,plain,EU,{3} % trailing
        {3 x, 4 EU}
        {0 7, 1 2, 2 01/02/1900}

        """;

    internal static byte[] Zipped(params (string Name, string Text)[] files)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach ((string name, string text) in files)
            {
                using Stream entry = zip.CreateEntry(name).Open();
                entry.Write(Encoding.UTF8.GetBytes(text));
            }
        }
        return packed.ToArray();
    }

    public void Dispose() => _folder.Dispose();
}
