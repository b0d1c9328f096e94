using static System.FormattableString;

namespace VarPro.ML.Tests.Support;

internal static class CsvFiles
{
    /// <summary>
    /// The houses under a header of five cells: size, luck, town, door and price. Sizes have a trailing zero, to show any rewriting.
    /// </summary>
    public static string Houses(this Folder folder, string header = "size,luck,town,door,price", string name = "houses.csv") =>
        folder.Write(
            name,
            header
                + "\n"
                + string.Concat(
                    Support
                        .Houses.Draw(1)
                        .Select(house => Invariant($"{house.Size:F3}0,{house.Luck:F3},{house.Town},{house.Door},{house.Label:F2}\n"))
                )
        );

    /// <summary>The features, and the label as y.</summary>
    public static string Csv(this Folder folder, Dataset data, string name = "data.csv") =>
        folder.Write(
            name,
            string.Join(',', [.. data.Features.Keys, "y"])
                + "\n"
                + string.Concat(
                    Enumerable
                        .Range(0, data.Label.Length)
                        .Select(row =>
                            string.Join(',', data.Features.Values.Append(data.Label).Select(column => Invariant($"{column.GetValue(row)}")))
                            + "\n"
                        )
                )
        );
}
