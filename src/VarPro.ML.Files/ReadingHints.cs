namespace VarPro.ML.Files;

/// <summary>The options of a reading that messages name.</summary>
internal static class ReadingHints
{
    public static Message Sheet => Message.Option(nameof(TableOptions.Sheet));
    public static Message Encoding => Message.Option(nameof(TableOptions.Encoding));
    public static Message Separator => Message.Option(nameof(TableOptions.Separator));
    public static Message Quoting => Message.Option(nameof(TableOptions.Quoting));
    public static Message HasHeader => Message.Option(nameof(TableOptions.HasHeader));
    public static Message SkipRows => Message.Option(nameof(TableOptions.SkipRows));
    public static Message DecimalComma => Message.Option(nameof(TableOptions.DecimalComma));
    public static Message DayFirst => Message.Option(nameof(TableOptions.DayFirst));
    public static Message Categorical => Message.Option(nameof(TableOptions.Categorical));
    public static Message Numeric => Message.Option(nameof(TableOptions.Numeric));
    public static Message NoQuoting => Message.Option(nameof(TableOptions.Quoting), false);

    public static Message Header(bool has) => Message.Option(nameof(TableOptions.HasHeader), has);
}
