namespace VarPro.ML.Files.Formats;

/// <summary>
/// Some columns of a Parquet file cannot be read. The file is then read again without them, and the message becomes a note.
/// </summary>
internal sealed class UnreadColumnsException(string[] columns, string reason)
    : Exception($"Not read, because of {reason}: {DisplayText.List(columns)}. To use such a column, save the file again, or as CSV.")
{
    public string[] Columns => columns;
}
