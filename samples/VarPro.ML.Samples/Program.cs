using VarPro.ML.Samples;

var samples = new Dictionary<string, Action>
{
    ["pipeline"] = PipelineSample.Run,
    ["own-pipeline"] = OwnPipelineSample.Run,
    ["own-trainer"] = OwnTrainerSample.Run,
    ["explain"] = ExplainSample.Run,
    ["survival"] = SurvivalSample.Run,
    ["select-once"] = SelectOnceSample.Run,
    ["own-model"] = OwnModelSample.Run,
};

if (args.Except(samples.Keys).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine($"There is no sample '{unknown}'. Name any of {string.Join(", ", samples.Keys)}, or none to run them all.");
    return 1;
}
foreach (string name in args.Length > 0 ? args : [.. samples.Keys])
{
    Console.WriteLine($"== {name}");
    samples[name]();
    Console.WriteLine();
}
return 0;
