using Parquet;
using Parquet.Schema;

namespace VarPro.ML.Files.Formats;

/// <summary>The columns of a Parquet file or folder. A list of one length is a column for each slot.</summary>
internal sealed class ParquetLayout
{
    // By field: 0 if it is flat, a list's length, or Unreadable.
    private const int Unreadable = -1;
    private readonly Dictionary<string, int> _lengths = [];

    public ParquetLayout(InputFile file, string[] unread, List<Message> notes)
    {
        var partsWith = new Dictionary<string, int>();
        HashSet<string> texts = [];
        HashSet<string> unknown = [];
        long unpacked = 0;
        foreach (Part part in file.Parts)
        {
            using var open = new ParquetPart(part, file);
            if (open.Fields.CountBy(field => field.Name).FirstOrDefault(same => same.Value > 1).Key is { } twice)
                throw new VarProException($"'{open.Name}' has two columns named '{twice}'. Rename one.");
            unpacked = TypedRecords.Guarded($"The row groups of '{open.Name}' cannot be read", () =>
                CheckSize(open, unpacked, file.PackedLength)
            );
            foreach (Field field in open.Fields)
            {
                Merge(
                    field.Name,
                    unread.Contains(field.Name) || open.OfUnknownType.Contains(field.Name) ? Unreadable : LengthOf(open, field)
                );
            }

            unknown.UnionWith(open.OfUnknownType);
            texts.UnionWith(open.Fields.Where(ParquetPart.IsText).Select(field => field.Name));
            foreach (string name in open.Fields.Select(field => field.Name).Union(part.Partitions.Keys))
            {
                _lengths.TryAdd(name, 0);
                partsWith[name] = partsWith.GetValueOrDefault(name) + 1;
            }
        }

        Limits.CheckColumns(_lengths.Values.Sum(length => (long)Math.Max(1, length)));
        foreach ((string name, int length) in _lengths)
        {
            if (length == Unreadable)
                Declared.Unread.Add(Columns.Count);
            if (length == 0 && texts.Contains(name))
                Declared.Kinds[Columns.Count] = ColumnKind.Text;
            if (length > 0)
                Declared.Vectors[name] = [.. Enumerable.Range(Columns.Count, length)];
            Columns.AddRange(
                Enumerable.Range(0, Math.Max(1, length)).Select(slot => (length > 0 ? Invariant($"{name}[{slot}]") : name, name, slot))
            );
        }
        if (Declared.Unread.Count == Columns.Count && unread.Length > 0)
            throw new VarProException($"No column of '{file.Name}' can be read. Save it again, or as CSV.");
        Mention(unknown.Contains, "Not read, being of a type that is not known");
        Mention(
            name => _lengths[name] == Unreadable && !unread.Contains(name) && !unknown.Contains(name),
            "Not read, being structures, maps, or lists that are not numbers of one length"
        );
        Mention(name => partsWith[name] < file.Parts.Length, "Absent from some parts, and counted as missing there");

        void Mention(Func<string, bool> applies, string what)
        {
            if (_lengths.Keys.Where(applies).ToArray() is { Length: > 0 } names)
                notes.Add($"{what}: {DisplayText.List(names)}.");
        }
    }

    public List<(string Name, string Field, int Slot)> Columns { get; } = [];

    public Declared Declared { get; } = new() { MarksMissing = true };

    public bool IsRead(string field) => _lengths[field] != Unreadable;

    /// <summary>
    /// Runs of equal values pack to almost nothing, so the values are counted as well as the bytes. Returns the new total.
    /// </summary>
    private static long CheckSize(ParquetPart part, long unpacked, long packed)
    {
        foreach (ParquetRowGroupReader group in part.Reader.RowGroups)
        {
            long values = group.RowGroup.Columns.Sum(column => Math.Max(group.RowCount, column.MetaData?.NumValues ?? 0));
            long bytes = Math.Max(group.RowGroup.TotalByteSize, checked(Math.Max(values, group.RowCount) * sizeof(double)));
            Limits.CheckUnpacked(bytes, packed, Limits.UnpackedBytesInMemory);
            Limits.CheckUnpacked(unpacked += bytes, packed, Limits.UnpackedBytes);
        }
        return unpacked;
    }

    /// <summary>Null for a list that is empty in every row of this part.</summary>
    private static int? LengthOf(ParquetPart part, Field field)
    {
        DataField? stored = ParquetPart.DataOf(field);
        if (stored is { MaxRepetitionLevel: 0 })
            return 0;
        if (stored is not { MaxRepetitionLevel: 1, ClrType.IsPrimitive: true })
            return Unreadable;
        int? length = null;
        foreach (ParquetRowGroupReader group in part.Reader.RowGroups.Where(group => group.RowCount > 0))
        {
            ParquetColumn column = part.Read(group, [field])[field.Name];
            if (Enumerable.Range(0, (int)group.RowCount).Select(column.LengthOf).Any(size => size > 0 && size != (length ??= size)))
                return Unreadable;
        }
        return length;
    }

    private void Merge(string name, int? length)
    {
        int known = _lengths.GetValueOrDefault(name);
        _lengths[name] =
            length is not { } width ? known
            : known == 0 || known == width ? width
            : Unreadable;
    }
}
