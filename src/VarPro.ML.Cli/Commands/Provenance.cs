using System.CommandLine;
using System.CommandLine.Parsing;
using System.Security.Cryptography;
using static System.FormattableString;

namespace VarPro.ML.Cli.Commands;

/// <summary>What a report needs beyond the result for someone to make it again: the very files, and the flags.</summary>
internal static class Provenance
{
    private static readonly string[] OfNoEffect =
        ["--threads", "--quiet", "--format", "--output", "--keep", "--report", "--mbconfig-output"];

    public static VarProResult AddedTo(VarProResult result, SelectionJob job, ParseResult parsed)
    {
        IEnumerable<string> flags = parsed
            .CommandResult.Children.OfType<OptionResult>()
            .Where(flag => !flag.Implicit && !OfNoEffect.Contains(flag.Option.Name))
            .Select(flag => string.Join(' ', flag.Tokens.Select(token => token.Value).Prepend(flag.Option.Name)));
        var settings = new Dictionary<string, string>(result.Settings) { ["data"] = Named(job.File), ["flags"] = string.Join(' ', flags) };
        if (job.ValidationFile is { } validation)
            settings["validationData"] = Named(validation);
        return result.With(result.Summary with { Settings = settings });
    }

    private static string Named(InputFile file)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var buffer = new byte[1 << 16];
        foreach (string path in file.Given)
        {
            using Stream stream = InputFile.OpenShared(path);
            while (stream.Read(buffer) is > 0 and var count)
                hash.AppendData(buffer, 0, count);
        }
        return Invariant($"{file.Name}, {file.PackedLength:N0} bytes, SHA-256 {Convert.ToHexStringLower(hash.GetHashAndReset())}");
    }
}
