using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using static System.FormattableString;
using static VarPro.ML.Reports.Words;

namespace VarPro.ML.Reports;

/// <summary>
/// Lays out the report. Charts show the top features only, and the table shows a page at a time, so any number stays readable.
/// </summary>
internal sealed class ReportPage(VarProResult result, string? title, string[] notes)
{
    private const int MostCharted = 40,
        DroppedCharted = 5,
        MostOutputsCharted = 40,
        RulesShownOpen = 12,
        MostDescribed = 200,
        MostWithFigures = 2000,
        MostListed = 50_000,
        RowsInPage = 50;

    private readonly VarProFeature[] _charted =
    [
        .. result.Features.Take(Math.Clamp(result.Selected.Count + DroppedCharted, 12, MostCharted)),
    ];

    public string Render()
    {
        string script = Resource("report.js");
        // The policy allows this one script and no network, whatever a column is called.
        string policy =
            $"default-src 'none'; style-src 'unsafe-inline'; img-src data:; "
                + $"script-src 'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'";
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <title>Feature selection for {Html(result.LabelColumnName)}</title>
            <style>{Resource("report.css")}</style>
            </head>
            <body>
            <main>
            {Heading()}{Warnings()}{Kept()}{Stability()}
            {Rules()}{Ranking()}{Interactions()}{Path()}{ByOutput()}{Errors()}{Table()}{Settings()}
            </main>
            <script>{script}</script>
            </body>
            </html>

            """;
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name)!);
        // A browser hashes a script after turning its line ends into line feeds.
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static string Section(string heading, string lead, string body) =>
        $"<section>\n<h2>{heading}</h2>\n<p class=\"lead\">{lead}</p>\n{body}\n</section>\n";

    private static string Items(IEnumerable<string> texts) => string.Concat(texts.Select(text => $"<li>{Html(text)}</li>"));

    private static string Row(string tag, IEnumerable<string> cells) =>
        $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Html(cell)}</{tag}>"))}</tr>\n";

    private string Heading() =>
        $"""
            <header>
            <h1>{Invariant($"{result.Selected.Count:N0}")} of {Count(result.Features.Count, "feature")} selected for <span>{Html(
                result.LabelColumnName
            )}</span></h1>
            <p class="lead">{(title is null ? "" : Html(title) + " · ")}{result.Task} · {Count(result.Rows, "row")} · cutoff {result.Cutoff}</p>
            {string.Concat(ResultWords.HeldOutLines(result).Select(line => $"<p>{Html(line)}</p>"))}
            </header>

            """;

    private string Warnings()
    {
        ILookup<bool, string> byNote = result.Warnings.ToLookup(ResultWords.IsNote);
        string[] all = [.. notes, .. byNote[true].Select(note => note.Substring(ResultWords.Note.Length))];
        return (byNote[false].Any() ? $"<ul class=\"warnings\" aria-label=\"Warnings\">{Items(byNote[false])}</ul>\n" : "")
            + (
                all.Length == 0
                    ? ""
                    : $"<details class=\"notes\"><summary>{Count(all.Length, "note")} on the "
                        + $"data</summary><ul>{Items(all)}</ul></details>\n"
            );
    }

    private string Kept()
    {
        VarProFeature[] shown = [.. result.Selected.OrderByDescending(feature => feature.Share).Take(MostCharted)];
        if (shown.Length == 0)
            return "";
        double largest = Math.Max(shown[0].Share ?? 0, 1e-9);
        string Item(VarProFeature feature) =>
            Invariant($"<li><span>{Html(feature.Name)}</span><meter max=\"{largest:F9}\" value=\"{feature.Share ?? 0:F9}\"></meter>")
            + $"<span>{ResultWords.Share(feature)}</span></li>";
        string scope = shown.Length < result.Selected.Count ? Invariant($" The largest {shown.Length}; the table below has them all.") : "";
        return shown[0].Share is null
            ? Section(
                "What was kept",
                "The paper's method gives no shares." + scope,
                $"<ul class=\"kept\">{Items(shown.Select(feature => feature.Name))}</ul>"
            )
            : Section(
                "What was kept",
                "Each feature's share of what the trees explain." + scope,
                $"<ul class=\"kept\">{string.Concat(shown.Select(Item))}</ul>"
            );
    }

    private string Stability()
    {
        IEnumerable<VarProFeature> seen = result.Features.Where(feature => feature.Frequency > 0 || feature.Selected);
        VarProFeature[] shown = [.. seen.OrderByDescending(feature => feature.Selected).ThenByDescending(feature => feature.Frequency)];
        string RowOf(VarProFeature resampled) =>
            Row("td", [resampled.Name, Status(resampled.Status), ResultWords.Frequency(resampled), ResultWords.Turns(resampled)]);
        return !result.Settings.TryGetValue("resamples", out string? runs)
            ? ""
            : Section(
                "Would I get the same features again?",
                $"How often each was kept when the whole selection was repeated on {Html(runs)} resamples, each of 63% of the rows."
                    + (shown.Length > RowsInPage ? Invariant($" The first {RowsInPage}; the result file has them all.") : ""),
                $"<table class=\"turns\">{Row("th", ["Feature", "Status", "Frequency", "Near copies"])}"
                    + $"{string.Concat(shown.Take(RowsInPage).Select(RowOf))}</table>"
            );
    }

    private string Ranking()
    {
        int kept = result.Selected.Count;
        // Other cutoffs have no value of their own, so their line goes between the last feature kept and the next.
        double? line =
            double.TryParse(result.Cutoff.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out double z0) ? z0
            : kept > 0 && kept < result.Features.Count && result.Selected[^1].Rank == kept
                ? (result.Features[kept - 1].Importance + result.Features[kept].Importance) / 2
            : null;
        string scope = _charted.Length < result.Features.Count ? Invariant($"The top {_charted.Length}. ") : "";
        return Section(
            "Importance",
            $"{scope}How surely each feature matters. Blue bars are selected, "
                + $"whiskers are one standard error{(line is null ? "" : ", and the dashed line is the cutoff")}.",
            Charts.Importances(_charted, line)
        );
    }

    private string Path() =>
        result.Path is not { } path
            ? ""
            : Section(
                "What each number of features gives",
                $"Held-out {Html(path.MetricName)} with the best so many features. "
                    + "The band is one standard error of the difference from all of them, and the dashed line is the number kept.",
                Charts.Path(path, result.Selected.Count)
            );

    private string ByOutput()
    {
        // Two classes are one question asked twice, and the library cannot draw a map of one row.
        if (result.OutputNames.Count < (result.Task == VarProTask.Classification ? 3 : 2) || _charted.Length < 2)
            return "";
        string output = result.Task switch
        {
            VarProTask.Classification => "class",
            VarProTask.Survival => "horizon",
            _ => "output",
        };
        string scope =
            result.OutputNames.Count > MostOutputsCharted
                ? Invariant($" The first {MostOutputsCharted} of {result.OutputNames.Count} are shown.")
                : "";
        return Section(
            $"Importance by {output}",
            $"Each feature scored for one {output} at a time.{scope}",
            Charts.HeatMap(_charted, [.. result.OutputNames.Take(MostOutputsCharted)])
        );
    }

    private string Errors() =>
        result.ErrorCurve.Count == 0
            ? ""
            : Section(
                "Out-of-bag error",
                "A forest's error on the top features, with a band of one standard error. The dashed line is the number kept.",
                Charts.ErrorCurve(result.ErrorCurve, result.Selected.Count)
            );

    private string Rules() =>
        result.Selected.Count == 0
            ? ""
            : Section(
                "How each feature acts",
                "Each chart is how far the feature moves the prediction of held-out rows, with two standard errors. It shows association, "
                    + "not cause. "
                    + "Beside it are means inside a rule and after the feature is released: "
                    + "the clearest examples found, so they overstate a typical effect."
                    + (
                        result.Selected.Count > MostCharted
                            ? Invariant($" The first {MostCharted} have charts, and the first {MostDescribed} rules.")
                            : ""
                    ),
                string.Concat(
                    result
                        .Selected.OrderByDescending(feature => feature.Share)
                        .Where(feature => feature.StrongestRules.Count + feature.Effect.Count + feature.TopValues.Count > 0)
                        .Take(MostDescribed)
                        .Select(
                            (feature, index) =>
                                $"<details{(index < RulesShownOpen ? " open" : "")}><summary>{Html(feature.Name)}{ShareOf(feature)}</summary>"
                                + "<div class=\"acts\">"
                                + (index < MostCharted ? EffectChart.Figure(feature) : "")
                                + ValuesOf(feature)
                                + RulesOf(feature)
                                + "</div></details>\n"
                        )
                )
            );

    private static string ShareOf(VarProFeature feature) =>
        feature.Share is null ? "" : $" <small>{ResultWords.Share(feature)} of what is explained</small>";

    private static string ValuesOf(VarProFeature feature)
    {
        static string RowOf(VarProEffectPoint point) =>
            Row(
                "td",
                [point.Category ?? "", point.Output, Invariant($"{point.Rows:N0}"), (point.Effect > 0 ? "+" : "") + Number(point.Effect)]
            );
        string heading = Row("th", ["Word or level", "Mean of", "Rows", "Against the rest"]);
        return feature.TopValues.Count == 0
            ? ""
            : $"<table class=\"rules\">{heading}{string.Concat(feature.TopValues.Select(RowOf))}</table>";
    }

    private static string RulesOf(VarProFeature feature) =>
        feature.StrongestRules.Count == 0
            ? ""
            : "<table class=\"rules\">"
                + Row("th", ["Rule", "Mean of", "Rows", "Inside", "Released"])
                + string.Concat(
                    feature.StrongestRules.Select(rule =>
                        Row(
                            "td",
                            [rule.Text, rule.Output, Invariant($"{rule.Rows:N0}"), Number(rule.MeanInside), Number(rule.MeanReleased)]
                        )
                    )
                )
                + "</table>";

    private string Interactions() =>
        result.Interactions.Count == 0
            ? ""
            : Section(
                "Strongest interactions",
                "The typical size of what two features do together beyond their own curves, in the target's units.",
                $"<table class=\"pairs\">{Row("th", ["Feature", "With", "Size"])}{string.Concat(result.Interactions.Select(pair => Row("td", [pair.First, pair.Second, Number(pair.Strength)])))}</table>"
            );

    private string Table()
    {
        static string[] InFull(VarProFeature feature) =>
            [
                Invariant($"{feature.Rank}"),
                Plain(feature.Name),
                Status(feature.Status),
                Invariant($"{feature.Importance:F2}"),
                ResultWords.Share(feature),
                Invariant($"{feature.PaperScore:F2}"),
                feature.QValue is < 0.001 ? "< 0.001" : Invariant($"{feature.QValue:F3}"),
                Plain(ResultWords.StandIns(feature)),
            ];

        // The script gives a brief row its rank, and the status of the row before if it has none.
        string[] InBrief(VarProFeature feature) =>
            [feature.Status == result.Features[feature.Rank - 2].Status ? "" : Status(feature.Status), Plain(feature.Name)];
        string[][] rows =
            [.. result.Features.Take(MostListed).Select(listed => listed.Rank <= MostWithFigures ? InFull(listed) : InBrief(listed))];
        string scope =
            (rows.Length > MostWithFigures ? Invariant($" The first {MostWithFigures:N0} have figures.") : "")
            + (rows.Length < result.Features.Count ? Invariant($" Only the result file has those past {MostListed:N0}.") : "");

        // The serializer escapes angle brackets, so no name can end the script element.
        return Section(
            "Every feature",
            "Search by name or status. Importance says how surely a feature matters, "
                + "and share how much of the explained variation is its own. "
                + "A stand-in could take the feature's place, so the data cannot tell which of the two matters. It need not resemble it."
                + scope,
            Invariant(
                $"""
                <input id="search" type="search" placeholder="Search" aria-label="Search the features">
                <table class="features"><thead>{Row("th", ["Rank", "Feature", "Status", "Importance", "Share", "Paper's score", "q-value", "Stand-ins"])}</thead>
                <tbody id="rows" data-page="{RowsInPage}">{string.Concat(
                    rows.Take(RowsInPage).Select(row => Row("td", row))
                )}</tbody></table>
                <p class="lead"><span id="shown" role="status"></span> <button id="more" hidden>Show more</button></p>
                <script id="features" type="application/json">{JsonSerializer.Serialize(rows)}</script>
                """
            )
        );
    }

    private string Settings()
    {
        (string Name, string Value)[] settings =
        [
            .. result.Settings.ContainsKey("version") ? [] : new[] { ("version", "not recorded") },
            ("method", result.Method == VarProMethod.Paper ? "the paper's Algorithm 1" : "VarPro.ML's default statistic"),
            ("cutoff", result.Cutoff.ToString()),
            ("label", result.LabelColumnName),
            ("rows used", Invariant($"{result.Rows:N0} of {result.RowsRead:N0}")),
            .. result.Settings.Select(setting =>
                (
                    string.Concat(setting.Key.Select(letter => char.IsUpper(letter) ? " " + char.ToLowerInvariant(letter) : $"{letter}")),
                    setting.Value
                )
            ),
        ];
        return Section(
            "How it was made",
            "Made by VarPro.ML, which implements and extends the Variable Priority method of Lu and Ishwaran.",
            $"<dl>{string.Concat(settings.Select(setting => $"<dt>{Html(setting.Name)}</dt><dd>{Html(setting.Value)}</dd>"))}</dl>"
        );
    }
}
