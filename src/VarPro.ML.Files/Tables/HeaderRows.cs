namespace VarPro.ML.Files.Tables;

/// <summary>Tells rows of a header from rows of data, by the rows below them.</summary>
internal static class HeaderRows
{
    private const int MostFurther = 3;
    private const int FewestBelow = 5;

    /// <summary>A header has words above numbers or dates. If every column is text, its cells appear nowhere below.</summary>
    public static bool IsFirst(string[] top, string[][] below, CellWords words) =>
        Compared(top, below, words) is var (wordsOnTop, numbersOnTop, repeats, _)
        && (wordsOnTop > 0 ? wordsOnTop > 1 || repeats == 0 : numbersOnTop + repeats == 0);

    /// <summary>
    /// How many rows after the names are units, questions or the like: words above several columns of numbers, and no number.
    /// </summary>
    public static int Further(string[][] rows, CellWords words)
    {
        int most = Math.Min(MostFurther, rows.Length - FewestBelow);
        bool IsHeader(string[] row) =>
            Compared(row, rows[most..], words) is ( > 0 and var onTop, 0, 0, var numeric) && (onTop > 1 || numeric <= 3);
        return rows.Take(most).TakeWhile(IsHeader).Count();
    }

    private static (int WordsOnTop, int NumbersOnTop, int Repeats, int Numeric) Compared(string[] top, string[][] below, CellWords words)
    {
        (int wordsOnTop, int numbersOnTop, int repeats, int numeric) = (0, 0, 0, 0);
        for (int column = 0; column < top.Length; column++)
        {
            var (body, first) = (new ColumnProfile(words), new ColumnProfile(words));
            string[] cells = [.. below.Where(row => column < row.Length).Select(row => row[column])];
            Array.ForEach(cells, cell => body.Observe(cell, 1));
            first.Observe(top[column], 1);
            numeric += body.Present > 0 && body.Kind() != ColumnKind.Text ? 1 : 0;
            if (first.Present == 0 || body.Present == 0)
                continue;
            if (body.Kind() == ColumnKind.Text)
                repeats += cells.Contains(top[column]) ? 1 : 0;
            else if (first.Kind() == ColumnKind.Text || (first.Kind() == ColumnKind.Boolean && body.Kind() != ColumnKind.Boolean))
                wordsOnTop++;
            else
                numbersOnTop++;
        }
        return (wordsOnTop, numbersOnTop, repeats, numeric);
    }
}
