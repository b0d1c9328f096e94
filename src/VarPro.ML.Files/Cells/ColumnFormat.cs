namespace VarPro.ML.Files.Cells;

internal enum ColumnKind
{
    Number,
    Boolean,
    Date,
    Text,
    Sparse,
}

/// <summary>How the cells of one column become values.</summary>
internal sealed record ColumnFormat(ColumnKind Kind, bool DecimalComma = false, bool DayFirst = false, string? Unit = null)
{
    /// <summary>Whether its cells are stored as they were written.</summary>
    internal bool IsKeptAsText => Kind is ColumnKind.Text or ColumnKind.Sparse;

    /// <summary>NaN for a missing cell, or one that does not fit the column.</summary>
    public double ValueOf(ReadOnlySpan<char> cell, CellWords words)
    {
        if (
            Kind == ColumnKind.Number
            && !DecimalComma
            && !words.HasNumericMissing
            && PlainNumber.Parse(cell, out double plain) != Marks.None
        )
        {
            return plain;
        }

        ReadOnlySpan<char> text = CellWords.Clean(cell);
        if (words.IsMissing(text))
            return double.NaN;
        if (Kind == ColumnKind.Boolean && CellWords.Truth(text) is { } truth)
            return truth ? 1 : 0;
        double first,
            second;
        if (Kind == ColumnKind.Date)
            (first, second) = WrittenDate.Parse(text);
        else
            WrittenNumber.Parse(Cells.Unit.Removed(text, Unit), out first, out second);
        // A cell that can be read only the other way, as when two sources were pasted together, is read that way.
        return double.IsNaN(first) || (!double.IsNaN(second) && (DecimalComma || DayFirst)) ? second : first;
    }
}
