namespace VarPro.ML.Files.Sources;

/// <summary>One file of a table, and the values that its folders give to partition columns.</summary>
internal sealed record Part(string Path, Dictionary<string, string> Partitions);

/// <summary>A folder of Parquet parts, as Spark, pandas and DuckDB write it.</summary>
internal static class PartFolder
{
    public static Part[] Find(string folder, List<Message> notes)
    {
        ILookup<bool, Part> byFormat = Walk(new DirectoryInfo(folder), []).ToLookup(part => IsParquet(part.Path));
        if (!byFormat[true].Any())
            throw new VarProException($"'{folder}' is a folder with no Parquet files. Name a file in it.");
        if (byFormat[false].Select(part => Path.GetRelativePath(folder, part.Path)).ToArray() is { Length: > 0 } others)
            notes.Add($"These files of the folder are not Parquet, and were not read: {DisplayText.List(others)}.");
        return DeltaLog.Current(new DirectoryInfo(folder), [.. byFormat[true]], notes);
    }

    // A pipe has no length, and opening one would wait for ever.
    private static bool IsParquet(string path)
    {
        if ((File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo ?? new FileInfo(path)).Length == 0)
            return false;
        using Stream stream = InputFile.OpenShared(path);
        var head = new byte[Signatures.HeadBytes];
        return Signatures.IsParquet(head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)]);
    }

    /// <summary>Names that start with a dot or an underscore, such as _SUCCESS, are the writer's own.</summary>
    private static IEnumerable<Part> Walk(DirectoryInfo folder, Dictionary<string, string> partitions) =>
        folder
            .EnumerateFileSystemInfos()
            .Where(entry =>
                entry.Name[0] is not ('.' or '_') || entry.Name.Contains('=', StringComparison.Ordinal) && entry is DirectoryInfo
            )
            .OrderBy(entry => entry.Name, StringComparer.Ordinal)
            .SelectMany(entry =>
                entry is not DirectoryInfo inner ? [new Part(entry.FullName, partitions)]
                : inner.LinkTarget is not null
                    ? throw new VarProException(
                        $"'{inner.FullName}' is a link to a folder, which could give rows twice. Copy or remove it."
                    )
                : Walk(inner, With(partitions, inner.Name))
            );

    private static Dictionary<string, string> With(Dictionary<string, string> partitions, string folder) =>
        folder.Split('=', 2) is [{ Length: > 0 } name, var value]
            ? new(partitions)
            {
                [Uri.UnescapeDataString(name)] = value == "__HIVE_DEFAULT_PARTITION__" ? "" : Uri.UnescapeDataString(value),
            }
            : partitions;
}
